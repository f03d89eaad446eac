//! The use cases, on whichever database `billfold_testkit` is pointed at.

#![expect(clippy::unwrap_used, reason = "test helpers may panic")]

mod allowances;
mod approvals;
mod bills;
mod bonds;
mod cards;
mod checkouts;
mod connections;
mod credit;
mod devices;
mod disputes;
mod funding;
mod history;
mod imports;
mod mandates;
mod model;
mod money_model;
mod notifications;
mod operations;
mod oversight;
mod partners;
mod payments;
mod people;
mod portability;
mod races;
mod reallocation;
mod receipts;
mod references;
mod risk;
mod rules;
mod security;
mod stripe;
mod subscriptions;
mod support;
mod top_ups;
mod transfers;
mod upgrades;
mod verify;
mod webhooks;
