//! The use cases, on whichever database `billfold_testkit` is pointed at.

#![expect(clippy::unwrap_used, reason = "test helpers may panic")]

mod allowances;
mod approvals;
mod bonds;
mod checkouts;
mod connections;
mod disputes;
mod funding;
mod mandates;
mod model;
mod notifications;
mod operations;
mod oversight;
mod partners;
mod payments;
mod people;
mod portability;
mod races;
mod references;
mod risk;
mod rules;
mod security;
mod subscriptions;
mod support;
mod verify;
mod webhooks;
