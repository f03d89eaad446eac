//! Reading many payments: pages, limit windows, totals and the audit.

use billfold_domain::{
    id::{PartnerId, PersonId, RawId},
    money::Currency,
    payments::{Progress, Status},
    rules::{Scope, Window},
    spend::Spent,
};
use jiff::{Timestamp, tz::TimeZone};

use super::{Payment, record};
use crate::{
    Cursor, Result, Series,
    db::{Conn, Row},
    ledger,
    series::BUCKET_MILLISECONDS,
    verify::{BATCH_ROWS, Report},
};

/// A person's part in a payment. Each has an index.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Payer,
    /// Somebody else paid with their device.
    Lender,
    Recipient,
    /// Completed, and paid with their own devices: what a peer can be shown.
    OwnPurchases,
    /// They paid with a device of this other person's.
    Borrower(PersonId),
}

impl Source {
    fn clause(self) -> &'static str {
        match self {
            Self::Payer => "payer_id = $1",
            Self::Lender => "device_owner_id = $1 AND device_owner_id <> payer_id",
            Self::Recipient => "recipient_id = $1 AND status = 'captured'",
            Self::OwnPurchases => {
                "payer_id = $1 AND device_owner_id = $1 AND recipient_id IS NULL AND status = 'captured'"
            }
            Self::Borrower(_) => "payer_id = $1 AND device_owner_id = $5 AND device_owner_id <> payer_id",
        }
    }
}

/// Up to a page of a person's payments from `since` on.
pub(crate) async fn page(
    conn: &mut Conn,
    source: Source,
    person: PersonId,
    since: Timestamp,
    cursor: Cursor,
) -> Result<Vec<Payment>> {
    let query = sql!(
        "SELECT * FROM payments WHERE $clause AND id >= $2 AND id < $3 ORDER BY id DESC LIMIT $4",
        person,
        RawId::first_at(since),
        cursor.before,
        cursor.rows(),
    );
    let query = match source {
        Source::Borrower(lender) => query.and(lender),
        _ => query,
    };
    conn.all(query.clause(source.clause()), Payment::from_row).await
}

/// Up to a page of a person's payments to one merchant, or to any.
pub(crate) async fn purchases(
    conn: &mut Conn,
    payer: PersonId,
    merchant: Option<PartnerId>,
    cursor: Cursor,
) -> Result<Vec<Payment>> {
    let query = sql!(
        "SELECT * FROM payments WHERE payer_id = $1 AND id < $2 AND merchant_id = COALESCE($3, merchant_id) ORDER BY id DESC LIMIT $4",
        payer,
        cursor.before,
        merchant,
        cursor.rows(),
    );
    conn.all(query, Payment::from_row).await
}

pub(crate) async fn several(conn: &mut Conn, ids: &[RawId]) -> Result<Vec<Payment>> {
    conn.all(sql!("SELECT * FROM payments WHERE id IN ($list)").list(ids), Payment::from_row).await
}

/// Visits, oldest first, each payment in `scope` and `window` that still counts, with its payee's name.
///
/// A scope with no spender is a device of `owner`'s.
pub(crate) async fn each_spent(
    conn: &mut Conn,
    owner: PersonId,
    scope: Scope,
    window: Window,
    mut visit: impl FnMut(Spent, String),
) -> Result<()> {
    let read = |row: &Row| {
        let spent = Spent { spend: record::spend(row)?, minor: record::progress(row)?.spent().minor };
        Ok((row.get::<RawId>("id")?, spent, row.get::<String>("payee_name")?))
    };
    let sources: &[Source] =
        if scope.spender.is_some() { &[Source::Payer] } else { &[Source::Payer, Source::Lender] };
    let (mut from, until) = (RawId::first_at(window.start), RawId::first_at(window.end));
    loop {
        let mut batch = Vec::new();
        for source in sources {
            let query = sql!(
                "SELECT * FROM payments WHERE $clause AND id >= $2 AND id < $3 ORDER BY id LIMIT $4",
                scope.spender.unwrap_or(owner),
                from,
                until,
                BATCH_ROWS,
            );
            batch.extend(conn.all(query.clause(source.clause()), read).await?);
        }
        batch.sort_by_key(|&(id, ..)| id);
        batch.truncate(BATCH_ROWS as usize);
        let is_last = batch.len() < BATCH_ROWS as usize;
        for (id, spent, payee_name) in batch {
            from = RawId(id.0 + 1);
            if spent.minor > 0 && scope.covers(&spent.spend) {
                visit(spent, payee_name);
            }
        }
        if is_last {
            return Ok(());
        }
    }
}

/// Purchases over the last [`Series::DAYS`] days.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Volume {
    /// Captured less refunded, by the day of purchase, busiest currency first.
    pub takings: Vec<(Currency, Series)>,
    pub attempts: i64,
    pub declined: i64,
    pub open: i64,
}

/// One merchant's volume, or with `None` everyone's.
pub(crate) async fn volume(
    conn: &mut Conn,
    merchant: Option<PartnerId>,
    now: Timestamp,
    zone: &TimeZone,
) -> Result<Volume> {
    let query = sql!(
        "SELECT currency, status, created_at / $1 AS bucket, COUNT(*) AS count, CAST(SUM(captured - refunded) AS BIGINT) AS amount
         FROM payments WHERE id >= $2 AND $clause GROUP BY 1, 2, 3",
        BUCKET_MILLISECONDS,
        RawId::first_at(Series::start(now, zone)),
    );
    let query = match merchant {
        Some(merchant) => query.clause("merchant_id = $3").and(merchant),
        None => query.clause("recipient_id IS NULL"),
    };
    let read =
        |row: &Row| Ok((row.get("currency")?, row.get("status")?, row.get("count")?, Series::bucket(row)?));
    let groups: Vec<(Currency, Status, i64, _)> = conn.all(query, read).await?;

    let count = |test: &dyn Fn(Currency, Status) -> bool| {
        groups.iter().filter(|g| test(g.0, g.1)).map(|g| g.2).sum::<i64>()
    };
    let mut currencies: Vec<_> =
        groups.iter().filter(|group| group.1 == Status::Captured).map(|group| group.0).collect();
    currencies.sort();
    currencies.dedup();
    currencies.sort_by_key(|&currency| -count(&|candidate, _| candidate == currency));
    let series = |currency| {
        let buckets: Vec<_> =
            groups.iter().filter(|group| group.0 == currency).map(|group| group.3).collect();
        (currency, Series::from_buckets(&buckets, now, zone))
    };
    Ok(Volume {
        takings: currencies.into_iter().map(series).collect(),
        attempts: count(&|_, _| true),
        declined: count(&|_, status| status == Status::Declined),
        open: count(&|_, status| status.is_open()),
    })
}

/// Compares every payment, and so every hold, with its entries. Returns how many have any.
pub(crate) async fn audit(conn: &mut Conn, report: &mut Report) -> Result<i64> {
    let expected = |row: &Row| {
        let payment = Payment::from_row(row)?;
        Ok((payment.id.into(), payment.entry_since(Progress::declined(payment.spend.amount))?))
    };
    let (mut after, mut posted) = (RawId::MIN, 0);
    loop {
        let batch = conn
            .all(
                sql!("SELECT * FROM payments WHERE id > $1 ORDER BY id LIMIT $2", after, BATCH_ROWS),
                expected,
            )
            .await?;
        let Some(&(last, _)) = batch.last() else { return Ok(posted) };
        report.payments += batch.len();
        posted += ledger::audit::compare(conn, &batch, report).await?;
        after = last;
    }
}
