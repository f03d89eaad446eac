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
    #[serde(default, skip_serializing_if = "Split::is_empty")]
    pub split: Split,
}

impl Spend {
    /// Each chosen device with its owner and what it is to pay, in the order in which they are used.
    pub fn parts(&self) -> impl Iterator<Item = (Part, PersonId)> {
        let rest = self.amount.minor - self.split.parts().map(|part| part.minor).sum::<i64>();
        let first = (Part { device: self.device, minor: rest }, self.device_owner);
        [first].into_iter().chain(self.split.parts().map(|part| (part, self.payer)))
    }

    pub fn devices(&self) -> Vec<DeviceId> {
        self.parts().map(|(part, _)| part.device).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub device: DeviceId,
    pub minor: i64,
}

/// The parts of a payment that further devices pay. They are the payer's own, so that a payment has
/// at most one lender.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Split(pub [Option<Part>; 2]);

impl Split {
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.0.iter().copied().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.parts().next().is_none()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Purchase {
    pub merchant: PartnerId,
    pub mcc: Mcc,
    pub country: Country,
    pub channel: Channel,
    /// The payer has never paid this merchant.
    pub first_time: bool,
    /// The payer confirmed it at Billfold's checkout, so no mandate is needed or used up.
    pub attended: bool,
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
