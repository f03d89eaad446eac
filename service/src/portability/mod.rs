//! A person's data is theirs: they can take it with them, and have it erased.

mod closing;
mod export;
mod partners;
mod shopping;

pub use closing::{close, obstacles};
pub use export::{Section, export};
