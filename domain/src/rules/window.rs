//! The stretches of time that limits count over.

use jiff::{SignedDuration, Timestamp, ToSpan, civil::Date, tz::TimeZone};
use serde::{Deserialize, Serialize};

use crate::named_enum;

named_enum! {
    /// A calendar period. Weeks start on Monday.
    pub enum Period {
        Day = "day",
        Week = "week",
        Month = "month",
        Year = "year",
    }
}

/// From `start` up to but not including `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub start: Timestamp,
    pub end: Timestamp,
}

impl Window {
    /// The year 9999: late enough, and a whole number of milliseconds.
    const NEVER: Timestamp = Timestamp::constant(253_370_764_800, 0);

    pub const fn since(start: Timestamp) -> Self {
        Self { start, end: Self::NEVER }
    }

    fn of_days(first: Date, next: Date, zone: &TimeZone) -> Self {
        let midnight = |date: Date| zone.to_timestamp(date.into());
        Self { start: midnight(first).unwrap_or(Timestamp::MIN), end: midnight(next).unwrap_or(Self::NEVER) }
    }

    pub fn contains(self, at: Timestamp) -> bool {
        (self.start..self.end).contains(&at)
    }
}

/// What a limit is counted over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Span {
    Payment,
    Calendar(Period),
    Rolling {
        hours: u16,
    },
    /// A billing cycle. Each opens a little before its anniversary of `day`, so that a bill that
    /// comes a few days early is not counted with the one before.
    Cycle {
        period: Period,
        day: Date,
    },
    Lifetime,
}

impl Span {
    /// The payments that count against one made at `at`. `None` if no others do.
    pub fn window(self, at: Timestamp, zone: &TimeZone) -> Option<Window> {
        match self {
            Self::Payment => None,
            Self::Calendar(period) => Some(period.window(at, zone)),
            Self::Cycle { period, day } => {
                let count = period.count(day, zone.to_datetime(at).date().saturating_add(period.drift()));
                let opens = |count| period.shift(day, count).saturating_sub(period.drift());
                Some(Window::of_days(opens(count), opens(count + 1), zone))
            }
            // A payment made exactly this long ago has just left the window.
            Self::Rolling { hours } => {
                let length = SignedDuration::from_hours(hours.into()) - SignedDuration::from_millis(1);
                Some(Window::since(at - length))
            }
            Self::Lifetime => Some(Window::since(Timestamp::UNIX_EPOCH)),
        }
    }
}

impl Period {
    /// The period that `at` falls in, by the calendar in `zone`.
    pub fn window(self, at: Timestamp, zone: &TimeZone) -> Window {
        let today = zone.to_datetime(at).date();
        let first = match self {
            Self::Day => today,
            Self::Week => today.saturating_sub(today.weekday().to_monday_zero_offset().days()),
            Self::Month => today.first_of_month(),
            Self::Year => today.first_of_year(),
        };
        Window::of_days(first, self.shift(first, 1), zone)
    }

    /// The date this many periods on. A month too short to have the day gives its last.
    pub(crate) fn shift(self, date: Date, count: i32) -> Date {
        let span = match self {
            Self::Day => jiff::Span::new().try_days(count),
            Self::Week => jiff::Span::new().try_weeks(count),
            Self::Month => jiff::Span::new().try_months(count),
            Self::Year => jiff::Span::new().try_years(count),
        };
        span.map_or(Date::MAX, |span| date.saturating_add(span))
    }

    /// The most periods by which `from` can be shifted without passing `to`.
    pub(crate) fn count(self, from: Date, to: Date) -> i32 {
        let years = i32::from(to.year() - from.year());
        let at_most = match self {
            Self::Day => (to - from).get_days(),
            Self::Week => (to - from).get_days().div_euclid(7),
            Self::Month => 12 * years + i32::from(to.month() - from.month()),
            Self::Year => years,
        };
        at_most - i32::from(self.shift(from, at_most) > to)
    }

    /// How early a regular bill may come.
    fn drift(self) -> jiff::Span {
        match self {
            Self::Day => 0.days(),
            Self::Week => 1.day(),
            Self::Month => 5.days(),
            Self::Year => 14.days(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{at, new_york};

    fn window(period: Period, instant: &str) -> [String; 2] {
        let window = period.window(at(instant), &new_york());
        [window.start.to_string(), window.end.to_string()]
    }

    #[test]
    fn a_billing_cycle_opens_five_days_early_and_leaves_no_gap() {
        let cycle = Span::Cycle { period: Period::Month, day: jiff::civil::date(2027, 1, 31) };
        let mut window = cycle.window(at("2027-01-25T23:59Z"), &TimeZone::UTC).unwrap();
        for opens in ["2027-01-26", "2027-02-23", "2027-03-26", "2027-04-25"] {
            assert_eq!(window.end, at(&format!("{opens}T00:00Z")));
            let next = cycle.window(window.end, &TimeZone::UTC).unwrap();
            assert_eq!(next.start, window.end);
            window = next;
        }
    }

    #[test]
    fn half_past_eleven_on_the_last_day_is_still_that_month() {
        assert_eq!(
            window(Period::Month, "2026-01-31T23:30:00-05:00"),
            ["2026-01-01T05:00:00Z", "2026-02-01T05:00:00Z"]
        );
    }

    #[test]
    fn a_week_starts_at_midnight_on_monday() {
        assert_eq!(window(Period::Week, "2026-06-07T23:59:59-04:00")[0], "2026-06-01T04:00:00Z");
        assert_eq!(window(Period::Week, "2026-06-08T00:00:00-04:00")[0], "2026-06-08T04:00:00Z");
    }

    #[test]
    fn the_days_that_clocks_change_are_short_and_long() {
        assert_eq!(
            window(Period::Day, "2026-03-08T12:00:00Z"),
            ["2026-03-08T05:00:00Z", "2026-03-09T04:00:00Z"]
        );
        assert_eq!(
            window(Period::Day, "2026-11-01T12:00:00Z"),
            ["2026-11-01T04:00:00Z", "2026-11-02T05:00:00Z"]
        );
    }

    #[test]
    fn the_leap_day_belongs_to_february() {
        assert_eq!(
            window(Period::Month, "2028-02-29T23:30:00-05:00"),
            ["2028-02-01T05:00:00Z", "2028-03-01T05:00:00Z"]
        );
    }
}
