//! The router and the binary, on whichever database `billfold_testkit` is pointed at.

#![expect(clippy::unwrap_used, reason = "test helpers may panic")]

mod access;
mod api;
mod checkout;
mod commands;
mod dealings;
mod forms;
mod oidc;
mod partners;
mod privacy;
mod security;
mod support;
