//! Rules as sentences.

use jiff::civil::Date;

use super::{
    Aspect, Conditions, DayOfYear, Limit, Origin, Outcome, Period, Quota, Sense, Span, Terms, Weekday,
};
use crate::{Named, locale::Locale, spend::Channel};

/// Someone that a sentence speaks of. The reader is "I".
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Who {
    Reader,
    Other(String),
}

impl Who {
    fn object(&self) -> &str {
        match self {
            Self::Reader => "me",
            Self::Other(name) => name,
        }
    }

    /// "I spend", "Theo spends".
    fn does(&self, verb: &str) -> String {
        match self {
            Self::Reader => format!("I {verb}"),
            Self::Other(name) => format!("{name} {verb}s"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Voice {
    pub locale: Locale,
    pub owner: Who,
    pub spender: Who,
}

impl Terms {
    /// "Ask me when Theo spends over $25".
    pub fn sentence(&self, origin: Origin, voice: &Voice) -> String {
        let Voice { locale, owner, spender } = voice;
        let action = match self.outcome {
            Outcome::Decline => "Decline".to_owned(),
            Outcome::Ask { .. } => format!("Ask {}", owner.object()),
            Outcome::Alert => format!("Tell {}", owner.object()),
        };
        let conditions = self.conditions.phrase(*locale);
        let limit = self.limit.map(|limit| limit.phrase(*locale));
        let counted = self.limit.is_some_and(|limit| matches!(limit.quota, Quota::Count(_)));
        let spends = spender.does("spend");
        let sentence = match (self.sense, limit, self.outcome) {
            _ if origin == Origin::Freeze => "All spending is frozen".to_owned(),
            _ if origin == Origin::OperatorFreeze => "This service has frozen all spending".to_owned(),
            _ if origin == Origin::Mandate => {
                format!("The merchant may charge {}", self.mandate_phrase(*locale))
            }
            _ if origin == Origin::EveryCharge => format!("{action} before each charge from this merchant"),
            _ if origin == Origin::FirstLargeCharge => {
                format!("{action} when a merchant’s first charge is large")
            }
            _ if origin == Origin::UnusualAddress => {
                format!("{action} before sending anything to a new address")
            }
            (_, Some(limit), _) if origin == Origin::SendLimit => format!("A wallet can send {limit}"),
            (_, Some(limit), _) if origin == Origin::ReceiveLimit => format!("A wallet can receive {limit}"),
            (_, Some(limit), _) if origin == Origin::Card => format!("The card’s limit for this is {limit}"),
            (Sense::When, None, _) if conditions.is_empty() => format!("{action} whenever {spends}"),
            (Sense::When, None, _) => format!("{action} when {spends} {conditions}"),
            (Sense::When, Some(limit), Outcome::Decline) => {
                format!("Limit {} to {limit} {conditions}", spender.object())
            }
            (Sense::When, Some(limit), _) => {
                let does = if counted { spender.does("make") } else { spends };
                format!("{action} when {does} more than {limit} {conditions}")
            }
            (Sense::Only, limit, outcome) => {
                let limit = limit.map(|limit| format!(", up to {limit}")).unwrap_or_default();
                match outcome {
                    Outcome::Decline => format!("Let {} spend only {conditions}{limit}", spender.object()),
                    _ => format!("{action} unless {spends} {conditions}{limit}"),
                }
            }
        };
        sentence.trim_end().to_owned()
    }

    /// One rule of a mandate: "up to $40 a month", "until Dec 1, 2027".
    pub(crate) fn mandate_phrase(&self, locale: Locale) -> String {
        let expiry = self.conditions.dates.map(|(_, last)| format!("until {}", locale.date(last)));
        self.limit.map(|limit| format!("up to {}", limit.phrase(locale))).or(expiry).unwrap_or_default()
    }
}

impl Limit {
    /// "$50 a week", "20 payments in any 24 hours".
    pub fn phrase(self, locale: Locale) -> String {
        let quota = match self.quota {
            Quota::Amount(max) => locale.round_money(max),
            Quota::Count(max) => counted(max.into(), "payment"),
        };
        match self.span {
            Span::Payment => format!("{quota} a payment"),
            Span::Calendar(period) | Span::Cycle { period, .. } => format!("{quota} a {}", period.name()),
            Span::Rolling { hours } => format!("{quota} in any {}", length(hours)),
            Span::Lifetime => format!("{quota} in total"),
        }
    }
}

impl Span {
    /// "this week", as in "$32 of $50 this week".
    pub fn so_far(self) -> String {
        match self {
            Self::Payment => "a payment".to_owned(),
            Self::Calendar(Period::Day) | Self::Cycle { period: Period::Day, .. } => "today".to_owned(),
            Self::Calendar(period) | Self::Cycle { period, .. } => format!("this {}", period.name()),
            Self::Rolling { hours } => format!("in the last {}", length(hours)),
            Self::Lifetime => "in total".to_owned(),
        }
    }
}

fn length(hours: u16) -> String {
    match hours {
        1 => "hour".to_owned(),
        48.. if hours.is_multiple_of(24) => format!("{} days", hours / 24),
        _ => format!("{hours} hours"),
    }
}

/// "45 minutes", "12 hours", "3 days".
pub fn minutes(minutes: u16) -> String {
    let (size, unit) = [(24 * 60, "day"), (60, "hour")]
        .into_iter()
        .find(|&(size, _)| minutes.is_multiple_of(size))
        .unwrap_or((1, "minute"));
    counted((minutes / size).into(), unit)
}

/// "1 payment", "2 payments".
pub fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b or c".
pub fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<_> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

impl Conditions {
    /// "under $50, on clothes or shoes, in person".
    pub fn phrase(&self, locale: Locale) -> String {
        let phrases: Vec<_> =
            Aspect::ALL.iter().filter_map(|&aspect| self.phrase_of(aspect, locale)).collect();
        phrases.join(", ")
    }

    /// One condition, if it is set.
    pub fn phrase_of(&self, aspect: Aspect, locale: Locale) -> Option<String> {
        let phrase = match aspect {
            _ if !self.has(aspect) => return None,
            Aspect::Amount => {
                let bound = |word, bound: Option<_>| {
                    bound.map(|money| format!("{word} {}", locale.round_money(money)))
                };
                listed(bound("over", self.over).into_iter().chain(bound("under", self.under)), "and")
            }
            Aspect::Category => {
                let names = self.categories.iter().map(|category| category.label().to_lowercase());
                let codes = self.codes.iter().map(|code| format!("category {code}"));
                format!("on {}", listed(names.chain(codes), "or"))
            }
            Aspect::Merchant => format!("at {}", listed(self.merchants.iter().map(|m| m.name.clone()), "or")),
            Aspect::NewMerchant => "at a merchant never paid before".to_owned(),
            Aspect::Channel => self.channel?.phrase().to_owned(),
            Aspect::Country => format!("in {}", listed(self.countries.iter().map(|c| c.in_sentence()), "or")),
            Aspect::Weekdays => match self.weekdays.as_slice() {
                days if days == &Weekday::ALL[..5] => "on weekdays".to_owned(),
                days if days == &Weekday::ALL[5..] => "at weekends".to_owned(),
                days => format!("on {}", listed(days.iter().map(|day| format!("{}s", day.label())), "or")),
            },
            Aspect::Hours => {
                let (from, until) = self.hours?;
                format!("between {} and {}", locale.time(from), locale.time(until))
            }
            Aspect::Dates => {
                let (first, last) = self.dates?;
                format!("from {} to {}", locale.date(first), locale.date(last))
            }
            Aspect::Season => {
                let (first, last) = self.season?;
                let day = |day: DayOfYear| day.in_leap_year().map(|date| locale.day_and_month(date));
                format!("from {} to {} each year", day(first)?, day(last)?)
            }
        };
        Some(phrase)
    }
}

impl DayOfYear {
    /// This day in a year that has them all. `None` for a day such as 31 June.
    pub fn in_leap_year(self) -> Option<Date> {
        Date::new(2024, self.month, self.day).ok()
    }
}

impl Channel {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::InPerson => "in person",
            Self::Online => "online",
        }
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::time;

    use super::*;
    use crate::fixtures::{clothes_in_person, usd};

    fn as_parent(terms: &Terms) -> String {
        let voice = Voice { locale: Locale::EnGb, owner: Who::Reader, spender: Who::Other("Theo".into()) };
        terms.sentence(Origin::Custom, &voice)
    }

    #[test]
    fn rules_read_as_sentences() {
        let night =
            Conditions { hours: Some((time(22, 0, 0, 0), time(6, 0, 0, 0))), ..Conditions::default() };
        let twenty_a_day = Some(Limit { quota: Quota::Count(20), span: Span::Calendar(Period::Day) });
        for (terms, sentence) in [
            (Terms::ask_above(usd(2500)), "Ask me when Theo spends over $25"),
            (Terms::weekly_limit(usd(5000)), "Limit Theo to $50 a week"),
            (Terms::cap(usd(9950), Span::Rolling { hours: 72 }), "Limit Theo to $99.50 in any 3 days"),
            (Terms::when(night, Outcome::Decline), "Decline when Theo spends between 22:00 and 06:00"),
            (Terms::when(Conditions::default(), Outcome::Alert), "Tell me whenever Theo spends"),
            (
                Terms { limit: twenty_a_day, ..Terms::when(Conditions::default(), Outcome::Alert) },
                "Tell me when Theo makes more than 20 payments a day",
            ),
            (
                clothes_in_person(),
                "Let Theo spend only under $50, on clothes or shoes, in person, in the United States or Taiwan, \
                 up to 1 payment a month",
            ),
        ] {
            assert_eq!(as_parent(&terms), sentence);
        }
    }

    #[test]
    fn the_child_reads_the_same_rule_from_the_other_side() {
        let voice = Voice { locale: Locale::EnUs, owner: Who::Other("Maya".into()), spender: Who::Reader };
        assert_eq!(
            Terms::ask_above(usd(2500)).sentence(Origin::Custom, &voice),
            "Ask Maya when I spend over $25"
        );
    }
}
