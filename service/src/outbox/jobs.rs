//! The job queue. Workers lease rows, so any number of servers may run and any may die.

use billfold_domain::{id::RawId, named_enum};
use jiff::{SignedDuration, Timestamp};

use crate::{
    Error, Result, Service,
    db::{Conn, Row},
    tx::Tx,
};

const LEASE: SignedDuration = SignedDuration::from_mins(2);
const LEASED_AT_ONCE_MAX: u32 = 16;
/// With waits that double from ten seconds, a job is tried for about eleven hours.
const ATTEMPTS_MAX: u32 = 13;
const FIRST_RETRY: SignedDuration = SignedDuration::from_secs(10);

named_enum! {
    /// A job may run twice or early, so each checks what is due before it acts.
    pub(crate) enum JobKind {
        ExpirePayment = "expire_payment",
        ReconcileTopUp = "reconcile_top_up",
        ReviewBond = "review_bond",
        PayAllowance = "pay_allowance",
        SendMail = "send_mail",
        FoldLedger = "fold_ledger",
        Sweep = "sweep",
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Job {
    pub(crate) kind: JobKind,
    pub(crate) subject: RawId,
    attempts: u32,
    leased_until: Timestamp,
}

/// A subject has at most one job of a kind, so this replaces any earlier time.
pub(crate) fn schedule(tx: &mut Tx<'_>, kind: JobKind, subject: impl Into<RawId>, at: Timestamp) {
    tx.defer(sql!(
        "INSERT INTO jobs (kind, subject, run_at, attempts) VALUES ($1, $2, $3, 0)
         ON CONFLICT (kind, subject) DO UPDATE SET run_at = excluded.run_at, attempts = 0",
        kind,
        subject.into(),
        at,
    ));
}

pub(crate) async fn cancel(tx: &mut Tx<'_>, kind: JobKind, subject: impl Into<RawId>) -> Result<()> {
    tx.execute(sql!("DELETE FROM jobs WHERE kind = $1 AND subject = $2", kind, subject.into()))
        .await
        .map(drop)
}

pub(crate) async fn lease(service: &Service) -> Result<Vec<Job>> {
    let now = service.now();
    // Looking first keeps an idle server from writing.
    let due = sql!("SELECT kind FROM jobs WHERE run_at <= $1 LIMIT 1", now);
    if service.read().await?.optional(due, |_| Ok(())).await?.is_none() {
        return Ok(Vec::new());
    }
    let mut tx = service.begin().await?;
    let query = sql!(
        "UPDATE jobs SET run_at = $2, attempts = attempts + 1
         WHERE (kind, subject) IN (SELECT kind, subject FROM jobs WHERE run_at <= $1 ORDER BY run_at LIMIT $3 $clause)
         RETURNING *",
        now,
        now + LEASE,
        LEASED_AT_ONCE_MAX,
    )
    .clause(tx.skip_locked());
    let read = |row: &Row| {
        Ok(Job {
            kind: row.get("kind")?,
            subject: row.get("subject")?,
            attempts: row.get("attempts")?,
            leased_until: row.get("run_at")?,
        })
    };
    let jobs = tx.all(query, read).await?;
    tx.commit().await?;
    Ok(jobs)
}

/// Removes the job or sets its retry. A job that was scheduled afresh meanwhile is left alone.
pub(crate) async fn finish(service: &Service, job: Job, failure: Option<&Error>) -> Result<()> {
    let Job { kind, subject, attempts, leased_until } = job;
    let query = match failure {
        None => sql!(
            "DELETE FROM jobs WHERE kind = $1 AND subject = $2 AND attempts = $3 AND run_at = $4",
            kind,
            subject,
            attempts,
            leased_until,
        ),
        Some(error) => sql!(
            "UPDATE jobs SET run_at = $5, last_error = $6
             WHERE kind = $1 AND subject = $2 AND attempts = $3 AND run_at = $4",
            kind,
            subject,
            attempts,
            leased_until,
            (attempts < ATTEMPTS_MAX).then(|| service.now() + FIRST_RETRY * 2_i32.pow(attempts - 1)),
            error.to_string().replace('\0', ""),
        ),
    };
    let mut tx = service.begin().await?;
    tx.execute(query).await?;
    tx.commit().await
}

/// How many jobs have used all their attempts.
pub(crate) async fn failed(conn: &mut Conn) -> Result<i64> {
    conn.count(sql!("SELECT COUNT(*) AS count FROM jobs WHERE run_at IS NULL")).await
}
