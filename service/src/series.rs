//! Amounts per day in a reader's zone, for charts.

use billfold_domain::rules::Period;
use jiff::{Timestamp, ToSpan, civil::Date, tz::TimeZone};

use crate::{Result, db::Row};

/// Queries group by quarter-hour, the finest step between any two zones, and this makes days of those.
pub(crate) const BUCKET_MILLISECONDS: i64 = 15 * 60 * 1000;

/// Minor units for each of the last 30 days, oldest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series(pub Vec<(Date, i64)>);

impl Series {
    pub const DAYS: i32 = 30;

    /// When the first day of a series that ends today begins.
    pub(crate) fn start(now: Timestamp, zone: &TimeZone) -> Timestamp {
        let first_day = now.to_zoned(zone.clone()).saturating_sub((Self::DAYS - 1).days());
        Period::Day.window(first_day.timestamp(), zone).start
    }

    /// Reads the columns `bucket` and `amount`.
    pub(crate) fn bucket(row: &Row) -> Result<(i64, i64)> {
        Ok((row.get("bucket")?, row.get("amount")?))
    }

    pub(crate) fn from_buckets(buckets: &[(i64, i64)], now: Timestamp, zone: &TimeZone) -> Self {
        let first = zone.to_datetime(Self::start(now, zone)).date();
        let mut days: Vec<_> =
            first.series(1.day()).take(Self::DAYS as usize).map(|date| (date, 0_i64)).collect();
        for &(bucket, minor) in buckets {
            let date = Timestamp::from_millisecond(bucket * BUCKET_MILLISECONDS)
                .map(|at| zone.to_datetime(at).date());
            if let Some(day) = days.iter_mut().find(|day| date.as_ref().is_ok_and(|date| *date == day.0)) {
                day.1 = day.1.saturating_add(minor);
            }
        }
        Self(days)
    }

    /// Turns daily changes into each day's closing level, given today's.
    pub(crate) fn into_levels(mut self, mut level: i64) -> Self {
        for (_, minor) in self.0.iter_mut().rev() {
            let change = std::mem::replace(minor, level);
            level = level.saturating_sub(change);
        }
        self
    }

    pub fn total(&self) -> i64 {
        self.0.iter().fold(0, |total, day| total.saturating_add(day.1))
    }
}
