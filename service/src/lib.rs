//! Billfold's use cases, a module per capability. Each owns its tables and all SQL on them.
//!
//! A public function is a use case: it takes the [`Service`] and the acting party, checks access,
//! and runs in one transaction. A crate-private one takes the caller's transaction and trusts it.

#[macro_use]
mod db;

mod access;
pub mod activity;
pub mod allowances;
pub mod analytics;
pub mod approvals;
pub mod audit;
pub mod bills;
pub mod bonds;
pub mod check_ins;
pub mod checkouts;
mod clock;
pub mod connections;
pub mod credit;
pub mod devices;
pub mod disputes;
pub mod entitlements;
mod entropy;
mod error;
pub mod exchange;
pub mod favourites;
mod files;
pub mod funding;
pub mod gifts;
mod heavy_work;
pub mod history;
mod idempotency;
pub mod imports;
pub mod ledger;
pub mod links;
pub mod lists;
pub mod loyalty;
pub mod moves;
pub mod notifications;
pub mod offers;
pub mod oidc;
pub mod orders;
pub mod outbox;
mod outside;
pub mod overview;
mod paging;
pub mod partners;
pub mod payments;
pub mod people;
pub mod portability;
pub mod rails;
pub mod receipts;
pub mod references;
pub mod risk;
pub mod rules;
pub mod sandbox;
pub mod scanner;
pub mod search;
mod secrets;
pub mod security;
mod series;
mod service;
pub mod settlements;
pub mod stores;
pub mod subscriptions;
pub mod suggestions;
mod throttle;
pub mod top_ups;
pub mod transfers;
mod tx;
mod vault;
pub mod verify;
pub mod watches;
pub mod webhooks;
pub mod worker;

pub use access::{Admin, Consumer, Merchant, User};
pub use clock::Clock;
pub use db::{Database, backup};
pub use entropy::Entropy;
pub use error::{Conflict, Error, Result};
pub use idempotency::IdempotencyKey;
pub use outside::Reach;
pub use paging::{Cursor, Paged};
pub use series::{Series, Stretch};
pub use service::{Config, Mode, OpenError, Service};
pub use vault::{BadKey, Key, rotate_key};
