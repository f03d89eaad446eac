//! Adding money from a card: record the intent, call the rail, record the result.

use billfold_domain::{
    access::Action,
    id::{DeviceId, FundingId},
    money::Money,
};
use jiff::SignedDuration;
use secrecy::SecretString;

use super::{
    Funding, Kind, Status,
    rail::{self, Answer},
};
use crate::{
    Consumer, Error, IdempotencyKey, Result, Service,
    access::Access,
    devices,
    idempotency::once,
    ledger,
    outbox::{JobKind, jobs},
};

const RECONCILE_AFTER: SignedDuration = SignedDuration::from_secs(10);

#[derive(Clone, Debug)]
pub struct TopUp {
    pub device: DeviceId,
    pub amount: Money,
    pub card_number: SecretString,
}

/// Sandbox only. `Status::Pending` means that the rail timed out and a job will finish the work.
pub async fn top_up(
    service: &Service,
    me: &Consumer,
    request: TopUp,
    key: &IdempotencyKey,
) -> Result<Status> {
    service.require_sandbox()?;
    let claim = key.claim(me.id, "top up", &(request.device, request.amount))?;

    let mut tx = service.begin().await?;
    let device = devices::choose(&mut tx, &Access::own(me.id), Action::Manage, request.device).await?;
    let (amount, card) = (device.amount(request.amount)?, rail::recognise(&request.card_number)?);
    let id: FundingId = once!(tx, claim, {
        let note = format!("Test card ending {}", card.last_four());
        let funding = Funding {
            status: Status::Pending,
            card_token: Some(card.token.into()),
            ..Funding::new(&tx, &device, Kind::TestCard, amount, note)
        };
        funding.insert(&mut tx)?;
        jobs::schedule(&mut tx, JobKind::ReconcileTopUp, funding.id, funding.at + RECONCILE_AFTER);
        funding.id
    })?;

    match finish(service, id, rail::charge).await? {
        Status::Failed => Err(Error::invalid("card_number", "The card was declined. Nothing was added.")),
        status => Ok(status),
    }
}

/// Finishes a top-up that a time-out or a crash interrupted.
pub(crate) async fn reconcile(service: &Service, id: FundingId) -> Result<()> {
    finish(service, id, |token| Some(rail::enquire(token))).await.map(drop)
}

async fn finish(service: &Service, id: FundingId, ask_rail: fn(&str) -> Option<Answer>) -> Result<Status> {
    let funding = service
        .read()
        .await?
        .one(sql!("SELECT * FROM fundings WHERE id = $1", id), Funding::from_row)
        .await?;
    let status = match funding
        .card_token
        .as_deref()
        .filter(|_| funding.status == Status::Pending)
        .and_then(ask_rail)
    {
        Some(Answer::Approved) => Status::Completed,
        Some(Answer::Declined) => Status::Failed,
        None => return Ok(funding.status),
    };

    let mut tx = service.begin().await?;
    tx.lock(&[], &[funding.device]).await?;
    // Whoever changes the status posts the entry, so that a racing reconciler cannot post it again.
    if tx
        .execute(sql!("UPDATE fundings SET status = $2 WHERE id = $1 AND status = 'pending'", id, status))
        .await?
        == 1
    {
        tx.touch([funding.owner]);
        ledger::post(&mut tx, id, &Funding { status, ..funding }.entry()?);
        jobs::cancel(&mut tx, JobKind::ReconcileTopUp, id).await?;
    }
    tx.commit().await?;
    Ok(status)
}
