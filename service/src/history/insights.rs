//! Where the money goes, in one currency.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use billfold_domain::{
    history::Label,
    id::PersonId,
    insights::{self, Forecast, Outlay, Recurring},
    money::Currency,
};
use jiff::{ToSpan, civil::Date};

use super::{
    Search,
    scan::{EVERYTHING, scan},
};
use crate::{Consumer, Result, Service, activity::Whose, people::Names};

const MONTHS: i32 = 12;

/// Amounts are minor units, and the breakdowns are largest first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Insights {
    pub currency: Currency,
    /// All that have been spent in these months.
    pub currencies: Vec<Currency>,
    /// Twelve that end with the chosen one or with this one, oldest first, each by its first day.
    pub months: Vec<(Date, i64)>,
    /// This and the next three are of the chosen month.
    pub total: i64,
    pub by_label: Vec<(Label, i64)>,
    /// The key to search by, and a name.
    pub by_merchant: Vec<((String, String), i64)>,
    pub by_person: Vec<((PersonId, String), i64)>,
    /// With the merchant's name. This and the next are only for the present month.
    pub recurring: Vec<(Recurring, String)>,
    pub forecast: Option<Forecast>,
    /// What the same forecast said on this day of earlier months, and what they came to.
    pub held_back: Vec<(i64, i64)>,
}

struct Spent {
    date: Date,
    merchant: String,
    name: String,
    label: Label,
    payer: PersonId,
    minor: i64,
}

fn ranked<'a, K: Ord>(spent: impl Iterator<Item = &'a Spent>, key: impl Fn(&Spent) -> K) -> Vec<(K, i64)> {
    let mut totals = BTreeMap::<K, i64>::new();
    for each in spent {
        *totals.entry(key(each)).or_default() += each.minor;
    }
    let mut totals: Vec<_> = totals.into_iter().filter(|total| total.1 != 0).collect();
    totals.sort_by_key(|total| -total.1);
    totals
}

/// For the household, in the month that has `day`. Without a `currency`, in the person's own if they spend in it.
pub async fn of_month(
    service: &Service,
    me: &Consumer,
    day: Date,
    currency: Option<Currency>,
) -> Result<Insights> {
    let (today, month) = (me.today(service.now()), day.first_of_month());
    let last = if (today.first_of_month().saturating_sub((MONTHS - 1).months())..=today).contains(&month) {
        today.first_of_month()
    } else {
        month
    };
    let first = last.saturating_sub((MONTHS - 1).months());
    let mut all = BTreeMap::<Currency, Vec<Spent>>::new();
    let search = Search { from: Some(first), to: Some(last.last_of_month()), ..Search::of(Whose::Household) };
    scan(service, me, &search, EVERYTHING, |entry| {
        let minor = entry.spent();
        if let Some(label) = entry.label.filter(|_| minor != 0) {
            all.entry(entry.amount.currency).or_default().push(Spent {
                date: entry.date,
                merchant: entry.merchant,
                name: entry.name,
                label,
                payer: entry.payer,
                minor,
            });
        }
        Ok(())
    })
    .await?;
    let (currencies, own): (Vec<_>, _) = (all.keys().copied().collect(), me.profile.currency);
    let currency =
        currency.or(currencies.first().copied().filter(|_| !currencies.contains(&own))).unwrap_or(own);
    let mut spent = all.remove(&currency).unwrap_or_default();
    spent.sort_by_key(|each| each.date);

    let in_month = |month: Date| spent.iter().filter(move |each| each.date.first_of_month() == month);
    // A bank's names for one merchant differ only in what it adds, so the shortest is the cleanest.
    let mut names = HashMap::<&str, &str>::new();
    for each in &spent {
        names
            .entry(&each.merchant)
            .and_modify(|name| *name = std::cmp::min_by_key(*name, &each.name, |name| name.len()))
            .or_insert(&each.name);
    }
    let name = |merchant: &str| names.get(merchant).copied().unwrap_or(merchant).to_owned();
    let people = Names::load(
        &mut service.read().await?,
        in_month(month).map(|each| each.payer).collect::<BTreeSet<_>>(),
    )
    .await?;
    let is_now = month == today.first_of_month();
    let history: Vec<_> = spent
        .iter()
        .filter(|_| is_now)
        .map(|each| Outlay { date: each.date, merchant: &each.merchant, minor: each.minor })
        .collect();
    Ok(Insights {
        months: first
            .series(1.month())
            .take_while(|&month| month <= last)
            .map(|month| (month, in_month(month).map(|each| each.minor).sum()))
            .collect(),
        total: in_month(month).map(|each| each.minor).sum(),
        by_label: ranked(in_month(month), |each| each.label.clone()),
        by_merchant: ranked(in_month(month), |each| (each.merchant.clone(), name(&each.merchant))),
        by_person: ranked(in_month(month), |each| (each.payer, people.first(each.payer))),
        recurring: insights::recurring(&history, today)
            .into_iter()
            .map(|each| (name(&each.merchant), each))
            .map(|(name, each)| (each, name))
            .collect(),
        forecast: Forecast::on(today, &history),
        held_back: Forecast::held_back(today, &history),
        currency,
        currencies,
    })
}
