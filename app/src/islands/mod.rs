//! What needs a browser. Every page works without these.

pub(crate) mod builder;
mod checkout;
mod conveniences;
mod live;
mod passkey;

pub use checkout::AwaitCheckout;
pub use conveniences::{Conveniences, CopyButton, ZoneGuess};
pub use live::{Live, REFRESH_HEADER};
pub use passkey::PasskeyButton;
