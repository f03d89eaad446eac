//! A payment by outside card. Once the rules and the people have said yes, it waits for the card's bank.

use billfold_domain::{
    decision::{DeclineCode, Funds, Verdict},
    id::DeviceId,
    payments::{Progress, Status},
};
use jiff::{SignedDuration, Timestamp};

use super::{
    Open, Payment,
    place::{Case, Ruling},
    settle,
};
use crate::{
    Result, ledger,
    outbox::{JobKind, jobs},
    rails,
    tx::Tx,
};

/// Long enough for the cardholder to see that their bank wants a word.
const PATIENCE: SignedDuration = SignedDuration::from_hours(24);

impl Payment {
    pub(super) fn await_bank(&mut self, now: Timestamp, backups: Vec<DeviceId>) {
        self.progress = Progress::awaiting_approval(self.spend.amount);
        (self.expires_at, self.bank_backups) = (Some(now + PATIENCE), Some(backups));
    }
}

impl Open {
    /// Every card has its part on hold.
    pub(crate) async fn bank_agreed(self, tx: &mut Tx<'_>) -> Result<()> {
        let standing = self.progress_at(tx.now());
        let next = standing.approve(self.payment.capture).unwrap_or(standing);
        self.move_to(tx, next).await.map(drop)
    }

    /// A bank has refused, or has let its hold go. Whatever was held is released, and any backup is decided afresh.
    pub(crate) async fn bank_refused(self, tx: &mut Tx<'_>) -> Result<()> {
        if self.payment.progress.status == Status::Authorized {
            let expired = self.payment.progress.expire()?;
            return self.move_to(tx, expired).await.map(drop);
        }
        let mut payment = self.payment;
        let (spend, devices) = (payment.spend, payment.devices());
        let mut backups = payment.bank_backups.take().unwrap_or_default();
        let mut ruleset = settle::rules_for(tx, spend.payer, &devices, payment.purpose.as_ref()).await?;
        // A limit that has moved on to its next window can no longer say whether this fits in the last.
        if ruleset.earliest_time(spend.at) > spend.at {
            backups.clear();
        }
        ruleset.advance(tx, spend.at).await?;

        let unmoved = Progress::declined(spend.amount);
        let held = std::mem::replace(&mut payment.progress, unmoved);
        payment.expires_at = None;
        ledger::post(tx, payment.id, &payment.entry_since(held)?);
        ruleset.change(&spend, spend.amount.minor, 0);
        rails::follow(tx, &payment).await?;
        jobs::cancel(tx, JobKind::ExpirePayment, payment.id).await?;

        let case = Case { spend, payee: payment.payee, fee: payment.fee, ruleset: &ruleset };
        // With a split, the other card would have to be asked a second time.
        let ruling = if spend.split.is_empty() { case.with_backups(tx, &backups).await? } else { None };
        payment.draws.clear();
        if let Some(Ruling { spend, decision, untried, .. }) = ruling {
            let because = payment.reasons.backup_because.or(Some(Funds::Refused));
            (payment.spend, payment.reasons) = (spend, decision.reasons);
            payment.reasons.backup_because = because;
            payment.obey(tx, decision.verdict, untried).await?;
        } else {
            payment.reasons.funds = Funds::Refused;
            payment.obey(tx, Verdict::Decline(DeclineCode::InsufficientFunds), Vec::new()).await?;
        }
        payment.update(tx);
        payment.update_parties(tx);
        tx.touch([spend.device_owner]);
        settle::follow_through(tx, &payment, unmoved, ruleset).await?;
        settle::follow_devices(tx, &payment, unmoved).await?;
        settle::follow_waiters(tx, &payment, held).await
    }
}
