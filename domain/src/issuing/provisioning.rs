//! How much proof it takes to put a card on a phone.

use serde::{Deserialize, Serialize};

use crate::named_enum;

/// The wallet's reason code for its highest risk.
const HIGH_RISK: &str = "0G";

named_enum! {
    pub enum Path {
        Green = "green",
        Yellow = "yellow",
        Orange = "orange",
        Red = "red",
    }
}

named_enum! {
    pub enum Method {
        /// Mailed to a long-standing address.
        Code = "code",
        /// The holder approves it in the console.
        InApp = "in_app",
        /// An admin does, having spoken to them.
        Support = "support",
    }
}

/// What is known when a wallet asks.
#[derive(Clone, Copy, Debug)]
pub struct Evidence<'a> {
    pub recommended: Path,
    pub reasons: &'a [String],
    /// `None` if the number was typed into the wallet.
    pub push: Option<Push>,
    /// The holder has a verified address, which has not changed lately.
    pub has_tenured_address: bool,
}

/// A request that began in the issuer's own app.
#[derive(Clone, Copy, Debug)]
pub struct Push {
    /// A new browser, or a password or address that changed lately.
    pub looks_risky: bool,
    /// They have verified this card for another phone since they signed in.
    pub was_verified: bool,
}

/// Stored as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assessment {
    pub path: Path,
    pub methods: Vec<Method>,
}

pub fn assess(evidence: Evidence<'_>) -> Assessment {
    let is_high_risk = evidence.reasons.iter().any(|reason| reason == HIGH_RISK);
    let path = match (evidence.recommended, evidence.push) {
        (Path::Green | Path::Yellow, _) if is_high_risk => Path::Orange,
        (Path::Yellow, Some(push)) if push.was_verified || !push.looks_risky => Path::Green,
        (recommended, _) => recommended,
    };
    let offered = [
        (Method::Code, evidence.has_tenured_address),
        // Whoever began it in the app has the app already, so approving there proves nothing.
        (Method::InApp, path == Path::Yellow && evidence.push.is_none()),
        (Method::Support, true),
    ];
    let needs_proof = matches!(path, Path::Yellow | Path::Orange);
    Assessment {
        path,
        methods: offered.into_iter().filter(|offer| needs_proof && offer.1).map(|offer| offer.0).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::{Method::*, Path::*, *};

    #[test]
    fn only_a_yellow_request_from_a_trusted_app_is_promoted() {
        let push = |looks_risky, was_verified| Some(Push { looks_risky, was_verified });
        for (recommended, reason, push, has_tenured_address, path, methods) in [
            (Green, "", None, true, Green, vec![]),
            (Yellow, "", None, true, Yellow, vec![Code, InApp, Support]),
            (Yellow, "", push(false, false), true, Green, vec![]),
            (Yellow, "", push(true, false), true, Yellow, vec![Code, Support]),
            (Yellow, "", push(true, true), true, Green, vec![]),
            (Yellow, "0G", push(false, true), true, Orange, vec![Code, Support]),
            (Orange, "", None, false, Orange, vec![Support]),
            (Red, "0G", push(false, true), true, Red, vec![]),
        ] {
            let evidence = Evidence { recommended, reasons: &[reason.into()], push, has_tenured_address };
            assert_eq!(assess(evidence), Assessment { path, methods }, "{evidence:?}");
        }
    }
}
