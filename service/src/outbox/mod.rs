//! What a change leaves for later, written in the change's own transaction.

pub(crate) mod events;
pub mod health;
pub(crate) mod jobs;
pub mod live;

pub use events::{Event, EventKind};
pub use jobs::JobKind;
