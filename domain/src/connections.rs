//! What a person lets a partner see and do.

use serde::{Deserialize, Serialize};

use crate::{Named, id::AddressId, named_enum};

/// The details that a partner may read. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sharing {
    /// Name, language and time zone.
    pub profile: bool,
    pub email: bool,
    pub address: Option<AddressId>,
}

named_enum! {
    /// What a partner asks for when a person signs in with Billfold.
    pub enum Scope {
        OpenId = "openid",
        Profile = "profile",
        Email = "email",
        Address = "address",
        Payments = "payments",
        OfflineAccess = "offline_access",
    }
}

impl Scope {
    /// Reads a space-separated list. OpenID Connect says to ignore a scope that is not understood.
    pub fn parse_list(text: &str) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|scope| text.split(' ').any(|word| word == scope.name())).collect()
    }
}

impl Sharing {
    /// What is shared both by the person's choice today and under a token's scopes.
    pub fn within(self, scopes: &[Scope]) -> Self {
        Self::default().answering(scopes, self)
    }

    /// Takes `answer` for the scopes that were asked about, and leaves the rest as it was.
    pub fn answering(self, asked: &[Scope], answer: Self) -> Self {
        let pick = |scope| if asked.contains(&scope) { answer } else { self };
        Self {
            profile: pick(Scope::Profile).profile,
            email: pick(Scope::Email).email,
            address: pick(Scope::Address).address,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_changes_only_what_was_asked() {
        let (before, answer) =
            (Sharing { profile: true, ..Sharing::default() }, Sharing { email: true, ..Sharing::default() });
        let asked = Scope::parse_list("openid email unheard_of");
        assert_eq!(before.answering(&asked, answer), Sharing { profile: true, email: true, address: None });
        assert_eq!(before.answering(&[Scope::Address], answer), before);
        assert_eq!(before.within(&asked), Sharing::default());
    }
}
