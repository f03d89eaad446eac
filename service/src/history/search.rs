//! Filtering, sorting and paging the timeline.

use std::collections::BTreeMap;

use billfold_domain::{
    access::Action,
    history::{Label, folded},
    id::{DeviceId, PersonId, RawId},
    money::{Currency, Money},
    named_enum,
};
use jiff::civil::Date;

use super::{Clerk, Entry, ids_between};
use crate::{
    Consumer, Cursor, Error, Result, Service,
    access::Access,
    activity::{self, Whose},
    devices, imports,
    paging::EXPORT_ROWS_MAX,
    receipts,
};

const WORDS_MAX: usize = 12;
const BATCH_ROWS: u32 = 2000;

named_enum! {
    pub enum Sort {
        Newest = "newest",
        Oldest = "oldest",
        Largest = "largest",
        Smallest = "smallest",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    pub whose: Whose,
    /// Each of its words must be somewhere in the merchant, the items, the notes or the category.
    pub text: String,
    pub from: Option<Date>,
    pub to: Option<Date>,
    pub label: Option<Label>,
    /// An entry's `merchant`.
    pub merchant: Option<String>,
    pub device: Option<DeviceId>,
    pub payer: Option<PersonId>,
    pub currency: Option<Currency>,
    /// Minor units, in or out.
    pub least: Option<i64>,
    pub most: Option<i64>,
    pub sort: Sort,
}

impl Search {
    pub fn of(whose: Whose) -> Self {
        Self {
            whose,
            text: String::new(),
            from: None,
            to: None,
            label: None,
            merchant: None,
            device: None,
            payer: None,
            currency: None,
            least: None,
            most: None,
            sort: Sort::Newest,
        }
    }

    pub fn is_plain(&self) -> bool {
        *self == Self::of(self.whose)
    }

    fn admits(&self, entry: &Entry, words: &[&str]) -> bool {
        let text = || {
            let parts = [
                Some(&*entry.name),
                entry.description.as_deref(),
                entry.note.as_deref(),
                Some(&entry.words),
                entry.label.as_ref().map(Label::title),
            ];
            folded(
                &parts
                    .into_iter()
                    .flatten()
                    .chain(entry.items.iter().map(|item| &*item.name))
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        };
        (self.from.unwrap_or(Date::MIN)..=self.to.unwrap_or(Date::MAX)).contains(&entry.date)
            && (self.least.unwrap_or(0)..=self.most.unwrap_or(i64::MAX)).contains(&size(entry))
            && (self.label.is_none() || self.label == entry.label)
            && self.merchant.as_ref().is_none_or(|merchant| *merchant == entry.merchant)
            && self.device.is_none_or(|device| entry.devices.contains(&device))
            && self.payer.is_none_or(|payer| payer == entry.payer)
            && self.currency.is_none_or(|currency| currency == entry.amount.currency)
            && (words.is_empty()
                || Some(text()).is_some_and(|text| words.iter().all(|word| text.contains(word))))
    }

    /// Lower comes first.
    fn rank(&self, Place { id, size }: Place) -> (i64, u128) {
        match self.sort {
            Sort::Newest => (0, !id.0),
            Sort::Oldest => (0, id.0),
            Sort::Largest => (size.saturating_neg(), !id.0),
            Sort::Smallest => (size, !id.0),
        }
    }
}

/// The figure that its row shows, which for a decline or a move is not what it comes to.
fn size(entry: &Entry) -> i64 {
    match &entry.source {
        super::Source::Wallet(item) if entry.amount.minor == 0 => match &**item {
            activity::Item::Payment(payment) => payment.progress.amount.minor,
            activity::Item::Funding(funding, _) => funding.amount.minor,
        },
        _ => entry.amount.minor.abs(),
    }
}

/// Where a page ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub id: RawId,
    pub size: i64,
}

impl From<&Entry> for Place {
    fn from(entry: &Entry) -> Self {
        Self { id: entry.id, size: size(entry) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    pub count: i64,
    pub spent: Vec<Money>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    pub entries: Vec<Entry>,
    pub next: Option<Place>,
    /// Of all pages. `None` for a plain search, which so need not read the whole history.
    pub totals: Option<Totals>,
}

#[derive(Clone, Copy)]
enum Shelf {
    Wallet,
    Statements,
    Receipts,
}

/// Visits what `search` admits, with ids below `before`: each shelf newest first, until it has given `enough`.
pub(super) async fn scan(
    service: &Service,
    me: &Consumer,
    search: &Search,
    (before, enough): (RawId, u32),
    mut visit: impl FnMut(Entry) -> Result<()>,
) -> Result<()> {
    let mut conn = service.read().await?;
    let access = Access::of(&mut conn, me.id, service.now()).await?;
    let device = match search.device {
        Some(id) => Some(devices::get(&mut conn, id).await?),
        None => None,
    };
    device.iter().try_for_each(|device| access.require(Action::View, device.object()).map(drop))?;
    let (clerk, text, ids) =
        (Clerk::of(&mut conn, me, &access).await?, folded(&search.text), ids_between(search.from, search.to));
    drop(conn);
    let words: Vec<_> = text.split_whitespace().take(WORDS_MAX).collect();
    let shelves: &[_] = match (search.whose, device) {
        (Whose::Person(_), _) => &[Shelf::Wallet],
        (_, Some(device)) if device.backing.is_tracked() => &[Shelf::Statements],
        (_, Some(_)) => &[Shelf::Wallet],
        (_, None) => &[Shelf::Wallet, Shelf::Statements, Shelf::Receipts],
    };
    for shelf in shelves {
        let (mut next, mut given, mut limit) = (Some(before.min(*ids.end())), 0, enough.min(BATCH_ROWS));
        while let Some(before) = next.filter(|&before| before > *ids.start() && given < enough) {
            let span = *ids.start()..=RawId(before.0 - 1);
            let cursor = if limit <= Cursor::SIZE_MAX {
                Cursor::new(Some(before), limit)
            } else {
                Cursor::batch(before)
            };
            let mut entries: Vec<_> = match shelf {
                Shelf::Wallet => activity::list(service, me, search.whose, cursor)
                    .await?
                    .items
                    .iter()
                    .map(|item| clerk.wallet_entry(item))
                    .collect(),
                Shelf::Statements => imports::rows(&mut service.read().await?, me.id, span, limit)
                    .await?
                    .into_iter()
                    .map(|row| clerk.row_entry(row))
                    .collect(),
                Shelf::Receipts => receipts::unmatched(&mut service.read().await?, me.id, span, limit)
                    .await?
                    .into_iter()
                    .map(|each| clerk.receipt_entry(each))
                    .collect(),
            };
            let is_full = entries.len() >= limit.min(Cursor::SIZE_MAX) as usize;
            (next, limit) = (
                entries.last().filter(|_| is_full).map(|entry| entry.id),
                if limit < Cursor::SIZE_MAX { Cursor::SIZE_MAX } else { BATCH_ROWS },
            );
            clerk.file(&mut service.read().await?, &mut entries).await?;
            for entry in entries.into_iter().filter(|entry| search.admits(entry, &words)) {
                given += 1;
                visit(entry)?;
            }
        }
    }
    Ok(())
}

pub(super) const EVERYTHING: (RawId, u32) = (RawId::MAX, u32::MAX);

/// Up to `size` entries, from `after` on.
pub async fn search(
    service: &Service,
    me: &Consumer,
    search: &Search,
    after: Option<Place>,
    size: u32,
) -> Result<Found> {
    let size = size.clamp(1, Cursor::SIZE_MAX);
    let (wanted, start) = (size as usize + 1, after.map(|place| search.rank(place)));
    let (mut entries, mut count, mut spent) = (Vec::new(), 0, BTreeMap::<_, i64>::new());
    let trim = |entries: &mut Vec<Entry>| {
        entries.sort_by_cached_key(|entry| search.rank(entry.into()));
        entries.truncate(wanted);
    };
    let reach =
        if search.is_plain() { (after.map_or(RawId::MAX, |place| place.id), size + 1) } else { EVERYTHING };
    scan(service, me, search, reach, |entry| {
        count += 1;
        if entry.spent() != 0 {
            *spent.entry(entry.amount.currency).or_default() += entry.spent();
        }
        entries.extend(Some(entry).filter(|entry| Some(search.rank(entry.into())) > start));
        if entries.len() > 20 * wanted {
            trim(&mut entries);
        }
        Ok(())
    })
    .await?;
    trim(&mut entries);
    let has_more = entries.len() == wanted;
    entries.truncate(wanted - 1);
    let next = entries.last().filter(|_| has_more).map(Place::from);
    let spent = spent.into_iter().map(|(currency, minor)| Money::new(minor, currency)).collect();
    Ok(Found { next, entries, totals: (!search.is_plain()).then_some(Totals { count, spent }) })
}

/// The newest `size` that match. It has no totals, and so can stop reading early.
pub async fn latest(service: &Service, me: &Consumer, search: &Search, size: u32) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    scan(service, me, search, (RawId::MAX, size.max(1)), |entry| {
        entries.push(entry);
        Ok(())
    })
    .await?;
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.id));
    entries.truncate(size as usize);
    Ok(entries)
}

/// All that moved money, in the search's order.
pub async fn export(service: &Service, me: &Consumer, search: &Search) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    scan(service, me, search, EVERYTHING, |entry| {
        entries.extend(Some(entry).filter(|entry| entry.amount.minor != 0));
        let fits = entries.len() <= EXPORT_ROWS_MAX as usize;
        fits.then_some(()).ok_or_else(|| {
            Error::conflict(format!("A file holds at most {EXPORT_ROWS_MAX} rows. Narrow the search."))
        })
    })
    .await?;
    entries.sort_by_cached_key(|entry| search.rank(entry.into()));
    Ok(entries)
}

/// The same, as OFX.
pub async fn export_ofx(service: &Service, me: &Consumer, search: &Search) -> Result<String> {
    let row = |Entry { id, date, amount, name, description, note, .. }| {
        let description = description.into_iter().chain(note).collect::<Vec<_>>().join(" · ");
        (id.to_string(), imports::Row { date, amount, name, description })
    };
    let rows: Vec<_> = export(service, me, search).await?.into_iter().map(row).collect();
    Ok(billfold_formats::statements::ofx::write(&rows, me.today(service.now())))
}
