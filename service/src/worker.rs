//! Runs the outbox's jobs.

use billfold_domain::id::RawId;
use futures_util::future::join_all;
use jiff::SignedDuration;

use crate::{
    Result, Service, allowances, bonds, funding, idempotency, ledger, notifications,
    outbox::{
        JobKind,
        jobs::{self, Job},
    },
    payments, people, rules, throttle,
    tx::Tx,
};

const ROUNDS_MAX: usize = 64;
const FOLD_EVERY: SignedDuration = SignedDuration::from_secs(5);
const SWEEP_EVERY: SignedDuration = SignedDuration::from_mins(10);

/// Runs the jobs that are due, and says how many there were. Call it again and again.
pub async fn run_due(service: &Service) -> Result<usize> {
    let mut ran = 0;
    for _ in 0..ROUNDS_MAX {
        let leased = jobs::lease(service).await?;
        if leased.is_empty() {
            break;
        }
        ran += leased.len();
        // Together, so that a slow mail server cannot hold an expiry back past its lease.
        let attempts = join_all(leased.into_iter().map(|job| attempt(service, job))).await;
        attempts.into_iter().collect::<Result<()>>()?;
    }
    Ok(ran)
}

async fn attempt(service: &Service, job: Job) -> Result<()> {
    let outcome = match job.kind {
        JobKind::ExpirePayment => payments::expire(service, job.subject.into()).await,
        JobKind::ReconcileTopUp => funding::reconcile(service, job.subject.into()).await,
        JobKind::ReviewBond => bonds::review(service, job.subject.into()).await,
        JobKind::PayAllowance => allowances::pay_due(service, job.subject.into()).await,
        JobKind::SendMail => notifications::deliver(service, job.subject.into()).await,
        JobKind::FoldLedger => fold(service).await,
        JobKind::Sweep => sweep(service).await,
    };
    if let Err(error) = &outcome {
        tracing::warn!(?job, %error, "a job failed");
    }
    jobs::finish(service, job, outcome.as_ref().err()).await
}

/// Starts the two jobs that schedule themselves, which also revives them if they had failed.
pub(crate) fn schedule_upkeep(tx: &mut Tx<'_>) {
    let now = tx.now();
    jobs::schedule(tx, JobKind::FoldLedger, RawId::MIN, now + FOLD_EVERY);
    jobs::schedule(tx, JobKind::Sweep, RawId::MIN, now + FOLD_EVERY);
}

async fn fold(service: &Service) -> Result<()> {
    let mut tx = service.begin().await?;
    let more = ledger::fold(&mut tx).await?;
    let next = if more { tx.now() } else { tx.now() + FOLD_EVERY };
    jobs::schedule(&mut tx, JobKind::FoldLedger, RawId::MIN, next);
    tx.commit().await
}

/// Deletes what has expired. Readers check expiry themselves, so this only frees space.
async fn sweep(service: &Service) -> Result<()> {
    let mut tx = service.begin().await?;
    idempotency::sweep(&mut tx).await?;
    throttle::sweep(&mut tx).await?;
    people::sweep(&mut tx).await?;
    rules::waivers::sweep(&mut tx).await?;
    let next = tx.now() + SWEEP_EVERY;
    jobs::schedule(&mut tx, JobKind::Sweep, RawId::MIN, next);
    tx.commit().await
}
