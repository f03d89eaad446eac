//! Bonds.

pub(super) mod detail;
mod grant;
pub(super) mod invitation;
pub(super) mod invite;
mod leaving;
pub(super) mod list;
mod parenting;
pub(super) mod terms;
