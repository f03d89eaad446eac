//! Moving a payment on: approval, capture, void, expiry and refund all end in [`follow_through`].

use billfold_domain::{
    decision::{self, Decision, DeclineCode, Facts, Verdict},
    id::{PaymentId, PersonId},
    payments::{Progress, Status},
};
use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::{Payee, Payment, means::Funding};
use crate::{
    Result, Service, approvals, checkouts, connections, disputes, ledger,
    notifications::payments::{tell_credited, tell_outcome},
    outbox::{Event, EventKind, JobKind, events, jobs},
    rules::Ruleset,
    subscriptions,
    tx::Tx,
    webhooks::{self, EventType},
};

/// How long a merchant has to capture.
const HOLD_LENGTH: SignedDuration = SignedDuration::from_hours(7 * 24);

pub(super) fn hold_ends(progress: Progress, now: Timestamp) -> Option<Timestamp> {
    (progress.status == Status::Authorized).then(|| now + HOLD_LENGTH)
}

/// A stored payment, read under the locks that changing it needs.
pub(crate) struct Open {
    pub(crate) payment: Payment,
}

impl Open {
    /// `seen` only says what to lock: it may be out of date by the time that the locks are granted.
    pub(crate) async fn lock(tx: &mut Tx<'_>, seen: &Payment) -> Result<Self> {
        tx.lock(&[seen.spend.payer], &seen.payee.devices_with(seen.spend.devices())).await?;
        Ok(Self { payment: Payment::get(tx, seen.id).await? })
    }

    /// Past its deadline a payment has expired, whether or not the job has got to it yet.
    pub(super) fn progress_at(&self, now: Timestamp) -> Progress {
        let overdue = self.payment.expires_at.is_some_and(|deadline| deadline <= now);
        self.payment.progress.expire().ok().filter(|_| overdue).unwrap_or(self.payment.progress)
    }

    pub(super) async fn move_to(self, tx: &mut Tx<'_>, next: Progress) -> Result<(Payment, Event)> {
        let mut payment = self.payment;
        let before = std::mem::replace(&mut payment.progress, next);
        payment.expires_at = hold_ends(next, tx.now());
        payment.update(tx);
        if before.status.is_open() && payment.expires_at.is_none() {
            jobs::cancel(tx, JobKind::ExpirePayment, payment.id).await?;
        }
        if before.status == Status::PendingApproval {
            approvals::close_for_payment(tx, &payment).await?;
            tell_outcome(tx, &payment).await?;
        }
        let ruleset = Ruleset::load(tx, payment.spend.payer, &payment.spend.devices()).await?;
        let event = follow_through(tx, &payment, before, ruleset).await?;
        if before.status == Status::PendingApproval {
            checkouts::follow_payment(tx, &payment).await?;
            subscriptions::follow_payment(tx, &payment).await?;
        }
        Ok((payment, event))
    }

    /// Refunds `minor` units, and closes any dispute that this meets.
    pub(crate) async fn refund(self, tx: &mut Tx<'_>, minor: i64) -> Result<(Payment, Event)> {
        let next = self.progress_at(tx.now()).refund(minor)?;
        let (payment, event) = self.move_to(tx, next).await?;
        disputes::follow_refund(tx, &payment).await?;
        Ok((payment, event))
    }

    /// Everyone asked has `agreed`. The rules and the device get a second look, which may ask somebody else.
    pub(crate) async fn approve(mut self, tx: &mut Tx<'_>, agreed: &[PersonId]) -> Result<Payment> {
        let Payment { spend, progress, capture, .. } = self.payment;
        let mut ruleset = Ruleset::load(tx, spend.payer, &spend.devices()).await?;
        // The money is on hold and the allowance reserved, so neither may count against it twice.
        ruleset.change(&spend, spend.amount.minor, 0);
        let mut means = Funding::read(tx, spend.payer, spend.device, spend.split).await?.means;
        for means in &mut means {
            means.available = spend.amount;
        }
        let facts = Facts {
            means: &means,
            restricted: &[],
            rules: &ruleset.rules,
            waivers: &self.payment.reasons.waivers(),
        };
        let next = match decision::decide(&spend, &facts) {
            Decision { verdict: Verdict::Decline(code), reasons } => {
                (self.payment.decline_code, self.payment.reasons) = (Some(code), reasons);
                progress.decline()?
            }
            Decision { verdict: Verdict::Ask { mut approvers, until, .. }, reasons }
                if approvers.iter().any(|approver| !agreed.contains(approver)) =>
            {
                approvers.retain(|approver| !agreed.contains(approver));
                self.payment.reasons = reasons;
                self.payment.update(tx);
                approvals::ask_to_pay(
                    tx,
                    &self.payment,
                    &approvers,
                    self.payment.expires_at.unwrap_or(until),
                )
                .await?;
                return Ok(self.payment);
            }
            _ => progress.approve(capture)?,
        };
        Ok(self.move_to(tx, next).await?.0)
    }

    pub(crate) async fn decline(mut self, tx: &mut Tx<'_>) -> Result<Payment> {
        let next = self.payment.progress.decline()?;
        self.payment.decline_code = Some(DeclineCode::Declined);
        Ok(self.move_to(tx, next).await?.0)
    }
}

/// Brings the ledger, the limits and the outbox into line with a payment that has just changed.
pub(super) async fn follow_through(
    tx: &mut Tx<'_>,
    payment: &Payment,
    before: Progress,
    mut ruleset: Ruleset,
) -> Result<Event> {
    let Payment { id, spend, progress, .. } = *payment;
    ledger::post(tx, id, &payment.entry_since(before)?);
    ruleset.change(&spend, before.spent().minor, progress.spent().minor);

    let now = tx.now();
    let went_through = matches!(progress.status, Status::Authorized | Status::Captured);
    if went_through {
        for bond in ruleset.spent_bonds() {
            jobs::schedule(tx, JobKind::ReviewBond, bond, now);
        }
    }
    if let Some((customer, _)) = payment.payee.customer().filter(|_| went_through) {
        connections::note_paid(tx, customer, &spend);
    }
    if let Some(deadline) = payment.expires_at {
        jobs::schedule(tx, JobKind::ExpirePayment, id, deadline);
    }
    tx.touch(
        ruleset
            .owners(&spend)
            .into_iter()
            .chain([spend.payer, spend.device_owner])
            .chain(payment.paid_person()),
    );
    ruleset.save(tx);

    let (kind, minor) = match progress.status {
        Status::Captured if progress.refunded > before.refunded => {
            (EventKind::Refunded, progress.refunded - before.refunded)
        }
        Status::Captured => (EventKind::Captured, progress.captured),
        Status::PendingApproval => (EventKind::ApprovalAsked, spend.amount.minor),
        Status::Authorized => (EventKind::Authorized, spend.amount.minor),
        Status::Declined => (EventKind::Declined, spend.amount.minor),
        Status::Voided => (EventKind::Voided, spend.amount.minor),
        Status::Expired => (EventKind::Expired, spend.amount.minor),
    };
    tell_merchant(tx, payment, kind).await?;
    let event = events::record(tx, id, kind, minor, None);
    tell_credited(tx, payment, event).await?;
    Ok(event)
}

async fn tell_merchant(tx: &mut Tx<'_>, payment: &Payment, kind: EventKind) -> Result<()> {
    let Payee::Merchant(merchant, customer, _) = payment.payee else { return Ok(()) };
    let kind = match kind {
        EventKind::ApprovalAsked => EventType::PaymentPendingApproval,
        EventKind::Authorized => EventType::PaymentAuthorized,
        EventKind::Captured => EventType::PaymentCaptured,
        EventKind::Declined => EventType::PaymentDeclined,
        EventKind::Voided => EventType::PaymentVoided,
        EventKind::Expired => EventType::PaymentExpired,
        EventKind::Refunded => EventType::PaymentRefunded,
        EventKind::ApprovalGiven | EventKind::ApprovalRefused => return Ok(()),
    };
    let Progress { status, amount, captured, refunded } = payment.progress;
    let data = json!({
        "payment": payment.id,
        "customer": customer,
        "status": status,
        "amount": amount.minor,
        "currency": amount.currency,
        "captured": captured,
        "refunded": refunded,
    });
    webhooks::publish(tx, merchant, kind, &data).await
}

/// Releases a hold, or a request for approval, whose time is up.
pub(crate) async fn expire(service: &Service, id: PaymentId) -> Result<()> {
    let mut tx = service.begin().await?;
    let seen = Payment::get(&mut tx, id).await?;
    let open = Open::lock(&mut tx, &seen).await?;
    let next = open.progress_at(tx.now());
    if next != open.payment.progress {
        open.move_to(&mut tx, next).await?;
    } else if let Some(deadline) = open.payment.expires_at {
        jobs::schedule(&mut tx, JobKind::ExpirePayment, id, deadline);
    }
    tx.commit().await
}
