//! What a person lets a partner see and do.

mod mandate;
pub mod masks;
mod settings;

pub use mandate::{Beyond, Mandate, is_large};
pub use settings::{Asker, Audience, Author, Context, Level, Permission, Setting, level, ruling};

use crate::{Named, named_enum};

named_enum! {
    /// What a partner asks for when a person signs in with Billfold.
    pub enum Scope {
        OpenId = "openid",
        Profile = "profile",
        Email = "email",
        Phone = "phone",
        Address = "address",
        Preferences = "preferences",
        Loyalty = "loyalty",
        Lists = "lists",
        Write = "write",
        Passes = "passes",
        Payments = "payments",
        Subscriptions = "subscriptions",
        OfflineAccess = "offline_access",
        Devices = "devices",
        Cards = "cards",
        Relay = "relay",
    }
}

impl Scope {
    /// Reads a space-separated list. OpenID Connect says to ignore a scope that is not understood.
    pub fn parse_list(text: &str) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|scope| text.split(' ').any(|word| word == scope.name())).collect()
    }
}

impl Permission {
    /// The scope that asks for it.
    pub fn scope(self) -> Scope {
        match self {
            Self::Name => Scope::Profile,
            Self::Email => Scope::Email,
            Self::Phone => Scope::Phone,
            Self::Addresses => Scope::Address,
            Self::Sizes | Self::Allergies => Scope::Preferences,
            Self::Loyalty => Scope::Loyalty,
            Self::Lists => Scope::Lists,
            Self::Write => Scope::Write,
            Self::Passes => Scope::Passes,
            Self::Charge => Scope::Payments,
            Self::Bill => Scope::Subscriptions,
            Self::Devices => Scope::Devices,
            Self::Cards => Scope::Cards,
            Self::Relay => Scope::Relay,
        }
    }

    pub fn under(scopes: &[Scope]) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|permission| scopes.contains(&permission.scope())).collect()
    }
}
