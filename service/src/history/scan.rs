//! Reading the entries that a search admits.

use billfold_domain::{
    access::Action,
    history::folded,
    id::{PersonId, RawId},
};

use super::{Clerk, Entry, Search, filing, ids_between, receipt_words};
use crate::{
    Consumer, Cursor, Result, Service,
    access::Access,
    activity::{self, Whose},
    db::Conn,
    devices, imports,
    payments::words::Sieve,
    receipts,
};

const WORDS_MAX: usize = 12;

pub(super) const EVERYTHING: (RawId, u32) = (RawId::MAX, u32::MAX);

#[derive(Clone, Copy)]
enum Shelf {
    Wallet,
    Statements,
    Receipts,
}

/// Holds back payments that cannot have all of `words`. A word in a category's name could be in any.
async fn sieve(conn: &mut Conn, me: PersonId, search: &Search, words: &[&str]) -> Result<Option<Sieve>> {
    if words.is_empty() {
        return Ok(None);
    }
    let titles: Vec<_> =
        filing::labels_of(conn, me).await?.iter().map(|label| folded(label.title())).collect();
    let is_telling = |word: &&&str| !titles.iter().any(|title| title.contains(**word));
    let Some(&word) = words.iter().filter(is_telling).max_by_key(|word| word.len()) else { return Ok(None) };

    let ids = ids_between(search.from, search.to);
    let notes = filing::filings(conn, me, ids.clone())
        .await?
        .into_iter()
        .filter_map(|(id, filing)| Some((id, filing.note?)));
    let receipts = receipts::between(conn, me, ids).await?.into_iter().map(|receipt| {
        let lines = receipt.contents.lines.iter().map(|line| &line.item.name);
        (receipt.subject, lines.fold(receipt_words(&receipt), |text, name| text + " " + name))
    });
    let also =
        notes.chain(receipts).filter(|(_, text)| folded(text).contains(word)).map(|(id, _)| id).collect();
    Ok(Some(Sieve { word: word.to_owned(), also }))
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
    let words: Vec<_> = text.split_whitespace().take(WORDS_MAX).collect();
    let sieve = sieve(&mut conn, me.id, search, &words).await?;
    drop(conn);
    let shelves: &[_] = match (search.whose, device) {
        (Whose::Person(_), _) => &[Shelf::Wallet],
        (_, Some(device)) if device.backing.is_tracked() => &[Shelf::Statements],
        (_, Some(_)) => &[Shelf::Wallet],
        (_, None) => &[Shelf::Wallet, Shelf::Statements, Shelf::Receipts],
    };
    for shelf in shelves {
        let (mut next, mut given, mut limit) =
            (Some(before.min(*ids.end())), 0, enough.min(Cursor::BATCH_SIZE));
        while let Some(before) = next.filter(|&before| before > *ids.start() && given < enough) {
            let span = *ids.start()..=RawId(before.0 - 1);
            let mut entries: Vec<_> = match shelf {
                Shelf::Wallet => Box::pin(activity::sifted(
                    service,
                    me,
                    search.whose,
                    sieve.as_ref(),
                    Cursor::batch_of(before, limit),
                ))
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
            next = entries.last().filter(|_| entries.len() >= limit as usize).map(|entry| entry.id);
            limit = (4 * limit).min(Cursor::BATCH_SIZE);
            clerk.file(&mut service.read().await?, &mut entries).await?;
            for entry in entries.into_iter().filter(|entry| search.admits(entry, &words)) {
                given += 1;
                visit(entry)?;
            }
        }
    }
    Ok(())
}
