//! Payment devices: the things a person pays with.

use jiff::{Timestamp, tz::TimeZone};
use serde::{Deserialize, Serialize};

use crate::{input::Invalid, named_enum};

named_enum! {
    /// The colour of a device's card.
    pub enum Art {
        Teal = "teal",
        Indigo = "indigo",
        Plum = "plum",
        Ember = "ember",
        Slate = "slate",
    }
}

impl Art {
    pub fn label(self) -> &'static str {
        match self {
            Self::Teal => "Teal",
            Self::Indigo => "Indigo",
            Self::Plum => "Plum",
            Self::Ember => "Ember",
            Self::Slate => "Slate",
        }
    }
}

/// What may be shown of an outside card. Stored as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Card {
    pub brand: String,
    pub last_four: String,
    pub expiry: Expiry,
}

/// The last month in which a card works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Expiry {
    year: i16,
    month: i8,
}

impl Expiry {
    /// Reads `04/29`, `4 / 2029`, `04-29` or `0429`.
    pub fn parse(typed: &str) -> Result<Self, Invalid> {
        let read = || {
            let typed = typed.trim();
            let (month, year) =
                typed.split_once(['/', '-', '.', ' ']).or_else(|| typed.split_at_checked(2))?;
            let (month, year) = (month.trim().parse().ok()?, year.trim_start_matches([' ', '/']));
            let year = match (year.len(), year.parse::<i16>().ok()?) {
                (2, short @ 0..) => 2000 + short,
                (4, long @ 2000..) => long,
                _ => return None,
            };
            (1..=12).contains(&month).then_some(Self { year, month })
        };
        read().ok_or_else(|| Invalid::new("expiry", "Enter the month and year on the card, such as 04/29."))
    }

    pub fn has_passed(self, now: Timestamp) -> bool {
        let today = TimeZone::UTC.to_datetime(now);
        self < Self { year: today.year(), month: today.month() }
    }
}

impl std::fmt::Display for Expiry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:02}/{:02}", self.month, self.year % 100)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::at;

    #[test]
    fn an_expiry_reads_as_typed_and_lasts_its_month() {
        for typed in ["04/29", " 4 / 2029 ", "04-29", "0429", "04 29"] {
            assert_eq!(Expiry::parse(typed).unwrap().to_string(), "04/29", "{typed}");
        }
        for typed in ["", "13/29", "04/9", "04/-9", "é/29", "04/1999"] {
            assert!(Expiry::parse(typed).is_err(), "{typed}");
        }
        let passed = |now| Expiry::parse("04/29").unwrap().has_passed(at(now));
        assert_eq!([passed("2029-04-30T23:59Z"), passed("2029-05-01T00:00Z")], [false, true]);
    }
}
