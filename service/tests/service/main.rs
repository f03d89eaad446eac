//! The use cases, on whichever database `billfold_testkit` is pointed at.

#![expect(clippy::unwrap_used, reason = "test helpers may panic")]

mod allowances;
mod approvals;
mod bonds;
mod funding;
mod model;
mod notifications;
mod payments;
mod people;
mod races;
mod rules;
mod support;
mod verify;
mod webhooks;
