//! Values that the unit tests share.

use jiff::{Timestamp, tz::TimeZone};
use proptest::test_runner::{Config, RngSeed};

use crate::{
    categories::Category,
    countries::Country,
    id::RawId,
    money::{Currency, Money},
    rules::{Conditions, Limit, Origin, Outcome, Period, Quota, Rule, Scope, Sense, Span, Terms},
    spend::{Channel, Purchase, Spend, Split},
};

pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn at(instant: &str) -> Timestamp {
    instant.parse().unwrap()
}

pub fn id<T: From<RawId>>(number: u128) -> T {
    RawId(number).into()
}

pub fn usd(minor: i64) -> Money {
    Money::new(minor, Currency::USD)
}

pub fn new_york() -> TimeZone {
    TimeZone::get("America/New_York").unwrap()
}

/// Groceries, online, at noon on a Wednesday.
pub fn purchase(minor: i64) -> Spend {
    let mcc = Category::Groceries.typical_mcc();
    Spend {
        payer: id(1),
        device: id(2),
        device_owner: id(1),
        amount: usd(minor),
        at: at("2026-06-10T12:00:00-04:00"),
        purchase: Some(Purchase {
            merchant: id(3),
            mcc,
            country: Country::US,
            channel: Channel::Online,
            first_time: false,
            attended: false,
        }),
        split: Split::default(),
    }
}

/// A guardian's rule on the payer of [`purchase`], with nothing spent yet.
pub fn rule(terms: Terms) -> Rule {
    let mut rule = Rule {
        id: id(4),
        owner: id(5),
        origin: Origin::Custom,
        scope: Scope { spender: Some(id(1)), ..Scope::default() },
        terms,
        zone: new_york(),
        counts_from: Timestamp::UNIX_EPOCH,
        tally: None,
    };
    rule.restart(purchase(1).at);
    rule
}

/// Only in person, clothes or shoes, under $50, in the US or Taiwan, once a month.
pub fn clothes_in_person() -> Terms {
    let conditions = Conditions {
        under: Some(usd(5000)),
        categories: vec![Category::Clothes, Category::Shoes],
        channel: Some(Channel::InPerson),
        countries: vec![Country::US, "TW".parse().unwrap()],
        ..Conditions::default()
    };
    let limit = Some(Limit { quota: Quota::Count(1), span: Span::Calendar(Period::Month) });
    Terms { sense: Sense::Only, limit, ..Terms::when(conditions, Outcome::Decline) }
}
