//! The append-only ledger and its running totals.

pub(crate) mod audit;
mod totals;

use billfold_domain::{
    id::{DeviceId, EntryId, RawId},
    ledger::{Account, AccountKind, Entry},
    money::Currency,
};
use jiff::{Timestamp, tz::TimeZone};
pub use totals::{Balance, Position};
pub(crate) use totals::{balances, fold, owed_to, positions};

use crate::{Result, Series, db::Conn, series::BUCKET_MILLISECONDS, tx::Tx};

/// Opens a device's two accounts, neither of which may go below zero.
pub(crate) fn open(tx: &mut Tx<'_>, device: DeviceId, currency: Currency) {
    for kind in [AccountKind::Available, AccountKind::Held] {
        tx.defer(sql!(
            "INSERT INTO ledger_totals (holder, kind, currency, balance, minimum) VALUES ($1, $2, $3, 0, 0)",
            device,
            kind,
            currency,
        ));
    }
}

/// Appends an entry for `subject`, a payment or a funding, and updates the totals.
pub(crate) fn post(tx: &mut Tx<'_>, subject: impl Into<RawId>, entry: &Entry) {
    if entry.is_empty() {
        return;
    }
    let now = tx.now();
    let id: EntryId = tx.new_id_at(now);
    tx.defer(sql!(
        "INSERT INTO ledger_entries (id, subject, created_at) VALUES ($1, $2, $3)",
        id,
        subject.into(),
        now
    ));
    for (Account { kind, holder }, money) in entry.postings() {
        let append = |statement| sql!(statement, id, kind, holder, money.currency, money.minor);
        tx.defer(append("INSERT INTO ledger_postings (entry_id, kind, holder, currency, amount) VALUES ($1, $2, $3, $4, $5)"));
        tx.defer(if kind.is_shared() {
            append("INSERT INTO ledger_unfolded (entry_id, kind, holder, currency, amount) VALUES ($1, $2, $3, $4, $5)")
        } else {
            sql!(
                "UPDATE ledger_totals SET balance = balance + $4 WHERE holder = $1 AND kind = $2 AND currency = $3",
                holder,
                kind,
                money.currency,
                money.minor,
            )
        });
    }
}

/// How the available balance of these devices together changed on each day.
pub(crate) async fn daily_changes(
    conn: &mut Conn,
    devices: &[DeviceId],
    now: Timestamp,
    zone: &TimeZone,
) -> Result<Series> {
    let query = sql!(
        "SELECT e.created_at / $1 AS bucket, CAST(SUM(p.amount) AS BIGINT) AS amount
         FROM ledger_postings p JOIN ledger_entries e ON e.id = p.entry_id
         WHERE p.holder IN ($list) AND p.entry_id >= $2 AND p.kind IN ('available', 'held') AND p.kind <> 'held'
         GROUP BY 1",
        BUCKET_MILLISECONDS,
        RawId::first_at(Series::start(now, zone)),
    );
    Ok(Series::from_buckets(&conn.all(query.list(devices), Series::bucket).await?, now, zone))
}

/// The payments and fundings behind a device's latest postings. One may be named several times.
pub(crate) async fn recent_subjects(conn: &mut Conn, device: DeviceId, postings: u32) -> Result<Vec<RawId>> {
    let query = sql!(
        "SELECT e.subject FROM ledger_postings p JOIN ledger_entries e ON e.id = p.entry_id
         WHERE p.holder = $1 AND p.kind IN ('available', 'held') ORDER BY p.entry_id DESC LIMIT $2",
        device,
        postings,
    );
    conn.all(query, |row| row.get("subject")).await
}
