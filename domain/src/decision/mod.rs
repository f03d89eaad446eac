//! The one function that every way of spending goes through.

mod preview;
#[cfg(test)]
mod tests;

use jiff::{Timestamp, tz::TimeZone};
pub use preview::{Effect, preview};
use serde::{Deserialize, Serialize};

use crate::{
    id::{DeviceId, PersonId, RuleId},
    money::Money,
    named_enum,
    payments::Draw,
    rules::{Conditions, Finding, Match, Origin, Outcome, Rule, Terms, Usage},
    spend::Spend,
};

/// Everything that the decision depends on, read under the payer's lock.
#[derive(Clone, Copy, Debug)]
pub struct Facts<'a> {
    pub standing: Standing,
    /// What the chosen device can spend.
    pub available: Money,
    /// The payer's restricted funds, in the order in which to use them.
    pub restricted: &'a [RestrictedFunds],
    /// With tallies that are up to date. Rules whose scope misses the payment are ignored.
    pub rules: &'a [Rule],
    /// The rule owners who have allowed this payment once.
    pub waivers: &'a [PersonId],
}

/// Whether the payer may use the chosen device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Usable,
    Frozen,
    NotShared,
}

/// Money that pays only for purchases that meet its conditions.
#[derive(Clone, Debug)]
pub struct RestrictedFunds {
    pub device: DeviceId,
    pub available: Money,
    pub conditions: Conditions,
    pub zone: TimeZone,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub verdict: Verdict,
    pub reasons: Reasons,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Approve {
        draws: Vec<Draw>,
    },
    /// Hold the draws. Every one of `approvers` must agree before `until`.
    Ask {
        draws: Vec<Draw>,
        approvers: Vec<PersonId>,
        until: Timestamp,
    },
    Decline(DeclineCode),
}

named_enum! {
    /// As much of a decline as the merchant learns.
    pub enum DeclineCode {
        InsufficientFunds = "insufficient_funds",
        LimitExceeded = "limit_exceeded",
        CurrencyMismatch = "currency_mismatch",
        Declined = "declined",
    }
}

/// Why a payment was decided as it was. Stored with it as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reasons {
    pub funds: Funds,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub checks: Vec<Check>,
}

named_enum! {
    pub enum Funds {
        Covered = "covered",
        Short = "short",
        Frozen = "frozen",
        NotShared = "not_shared",
        OtherCurrency = "other_currency",
    }
}

/// One rule as it stood, and what it made of the payment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Check {
    pub rule: RuleId,
    pub owner: PersonId,
    pub origin: Origin,
    pub terms: Terms,
    pub finding: Finding,
    /// Before this payment.
    pub used: Usage,
    /// The rule is on a device, so `used` counts everyone who spends from it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pooled: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub waived: bool,
}

impl Check {
    /// What this rule did to the payment, if anything.
    pub fn effect(&self) -> Option<Outcome> {
        match self.finding.fires() && !self.waived {
            false => None,
            true if self.terms.watch_only => Some(Outcome::Alert),
            true if (self.finding, self.terms.outcome) == (Finding::Untraceable, Outcome::Decline) => {
                Some(Outcome::ASK)
            }
            true => Some(self.terms.outcome),
        }
    }

    pub fn declines(&self) -> bool {
        self.effect() == Some(Outcome::Decline)
    }

    /// Whether the rule declined the payment or put it to its owner.
    pub fn stops(&self) -> bool {
        self.effect().is_some_and(|outcome| outcome != Outcome::Alert)
    }
}

impl Reasons {
    pub fn alerts(&self) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(|check| check.effect() == Some(Outcome::Alert))
    }

    /// The owners whose rules were waived for this payment.
    pub fn waivers(&self) -> Vec<PersonId> {
        owners(self.checks.iter().filter(|check| check.waived))
    }

    /// Whom `payer` could ask to allow this declined payment once. Nobody, if that would not help.
    pub fn could_waive(&self, payer: PersonId) -> Vec<PersonId> {
        let declining = || self.checks.iter().filter(|check| check.declines());
        let waivable = declining().all(|check| check.origin == Origin::Custom && check.owner != payer);
        if waivable && self.funds == Funds::Covered { owners(declining()) } else { Vec::new() }
    }

    /// Why the payment cannot go ahead, if it cannot. Rules come before the balance, so that a
    /// merchant who is refused anyway learns nothing about it.
    fn decline_code(&self) -> Option<DeclineCode> {
        let mut declining = self.checks.iter().filter(|check| check.declines()).peekable();
        match self.funds {
            Funds::Frozen | Funds::NotShared => Some(DeclineCode::Declined),
            Funds::OtherCurrency => Some(DeclineCode::CurrencyMismatch),
            _ if declining.peek().is_some() => {
                Some(if declining.all(|check| check.finding == Finding::OverLimit) {
                    DeclineCode::LimitExceeded
                } else {
                    DeclineCode::Declined
                })
            }
            Funds::Short => Some(DeclineCode::InsufficientFunds),
            Funds::Covered => None,
        }
    }
}

fn owners<'a>(checks: impl Iterator<Item = &'a Check>) -> Vec<PersonId> {
    let mut owners: Vec<_> = checks.map(|check| check.owner).collect();
    owners.sort();
    owners.dedup();
    owners
}

pub fn decide(spend: &Spend, facts: &Facts<'_>) -> Decision {
    let (funds, draws) = draw(spend, facts);
    // The rules on a device are no business of somebody it is not shared with, nor their attempt its owner's.
    let rules = facts.rules.iter().filter(|rule| funds != Funds::NotShared && rule.scope.covers(spend));
    let reasons = Reasons { funds, checks: rules.map(|rule| check(rule, spend, facts.waivers)).collect() };

    let wait = |check: &Check| check.effect().and_then(Outcome::wait);
    let verdict = match (reasons.decline_code(), reasons.checks.iter().filter_map(wait).min()) {
        (Some(code), _) => Verdict::Decline(code),
        (None, None) => Verdict::Approve { draws },
        (None, Some(shortest)) => {
            let approvers = owners(reasons.checks.iter().filter(|check| wait(check).is_some()));
            Verdict::Ask { draws, approvers, until: spend.at + shortest }
        }
    };
    Decision { verdict, reasons }
}

fn check(rule: &Rule, spend: &Spend, waivers: &[PersonId]) -> Check {
    let mut check = Check {
        rule: rule.id,
        owner: rule.owner,
        origin: rule.origin,
        terms: rule.terms.clone(),
        finding: rule.judge(spend),
        used: rule.used_at(spend.at),
        pooled: rule.scope.spender.is_none(),
        waived: false,
    };
    check.waived = check.stops() && rule.origin == Origin::Custom && waivers.contains(&rule.owner);
    check
}

/// Takes the amount from restricted funds where they apply, then from the chosen device.
fn draw(spend: &Spend, facts: &Facts<'_>) -> (Funds, Vec<Draw>) {
    let currency = spend.amount.currency;
    let general = match (facts.standing, facts.available.minor_in(currency)) {
        (Standing::NotShared, _) => return (Funds::NotShared, Vec::new()),
        (Standing::Frozen, _) => return (Funds::Frozen, Vec::new()),
        (Standing::Usable, None) => return (Funds::OtherCurrency, Vec::new()),
        (Standing::Usable, Some(minor)) => minor,
    };
    // Never for a transfer: the recipient would get the money without its restriction.
    let applies = |funds: &&RestrictedFunds| {
        spend.purchase.is_some() && funds.conditions.test(spend, &funds.zone) == Match::Yes
    };
    let restricted = facts.restricted.iter().filter(applies);
    let sources = restricted.filter_map(|funds| Some((funds.device, funds.available.minor_in(currency)?)));

    let mut owed = spend.amount.minor;
    let mut draws = Vec::new();
    for (device, available) in sources.chain([(spend.device, general)]) {
        let minor = owed.min(available);
        if minor > 0 {
            draws.push(Draw { device, minor });
            owed -= minor;
        }
    }
    if owed == 0 { (Funds::Covered, draws) } else { (Funds::Short, Vec::new()) }
}
