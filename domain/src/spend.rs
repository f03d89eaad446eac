//! A payment as rules see it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    categories::Mcc,
    countries::Country,
    id::{DeviceId, PartnerId, PersonId},
    money::Money,
    named_enum,
};

named_enum! {
    pub enum Channel {
        InPerson = "in_person",
        Online = "online",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spend {
    pub payer: PersonId,
    /// The device that the payer chose. Restricted funds may pay part in its place.
    pub device: DeviceId,
    pub device_owner: PersonId,
    pub amount: Money,
    pub at: Timestamp,
    /// `None` when the money goes to a person.
    pub purchase: Option<Purchase>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Purchase {
    pub merchant: PartnerId,
    pub mcc: Mcc,
    pub country: Country,
    pub channel: Channel,
    /// The payer has never paid this merchant.
    pub first_time: bool,
}

/// A past payment, and how much of it still counts after voids and refunds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spent {
    pub spend: Spend,
    pub minor: i64,
}

/// A past payment as the rule builder lists it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PastPayment {
    pub spent: Spent,
    pub payee_name: String,
}
