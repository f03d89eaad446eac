//! What a rule would have done to past payments.

use super::{Facts, Means, decide};
use crate::{
    rules::{Finding, Outcome, Rule},
    spend::Spent,
};

/// A past payment that the rule would have acted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    /// Its place in the history.
    pub index: usize,
    pub outcome: Outcome,
    pub finding: Finding,
}

/// Replays `history`, oldest first, through [`decide`] with this rule alone, as if it were enforced.
///
/// A payment that it would have declined uses no allowance; one that it asks about is taken as approved.
pub fn preview(mut rule: Rule, history: &[Spent]) -> Vec<Effect> {
    rule.terms.watch_only = false;
    rule.tally = None;
    let mut counted = Vec::new();
    let mut effects = Vec::new();
    for (index, spent) in history.iter().enumerate() {
        rule.advance(spent.spend.at, &counted);
        let facts = Facts {
            means: &[Means::balance(spent.spend.amount); 3],
            restricted: &[],
            rules: std::slice::from_ref(&rule),
            waivers: &[],
        };
        let check = decide(&spent.spend, &facts).reasons.checks.pop();
        let effect =
            check.and_then(|check| Some(Effect { index, outcome: check.effect()?, finding: check.finding }));
        if effect.is_none_or(|effect| effect.outcome != Outcome::Decline) {
            rule.add(spent);
            counted.push(*spent);
        }
        effects.extend(effect);
    }
    effects
}
