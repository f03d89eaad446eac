//! Sending money to a bonded person.

use billfold_domain::{
    access::Action,
    connections::is_large,
    id::{BondId, DeviceId, PaymentId},
    input::{self, NOTE_CHARS_MAX},
    money::Money,
    payments::Status,
};
use serde::{Deserialize, Serialize};

use super::{Payee, Proposal, place};
use crate::{
    Consumer, Error, IdempotencyKey, Result, Service, access::Access, devices, idempotency::once, people,
};

#[derive(Clone, Debug, Serialize)]
pub struct Transfer {
    /// The money goes to the person at the other end.
    pub bond: BondId,
    /// One of the sender's own: borrowed money cannot be passed on.
    pub from: DeviceId,
    /// A parent may choose one of the child's devices. Otherwise it is the first in the right currency.
    pub to: Option<DeviceId>,
    pub amount: Money,
    pub note: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sent {
    pub payment: PaymentId,
    pub status: Status,
}

/// A transfer is decided like a purchase, so it counts against the sender's limits and may need approval.
pub async fn send(
    service: &Service,
    me: &Consumer,
    transfer: Transfer,
    key: &IdempotencyKey,
) -> Result<Sent> {
    let claim = key.claim(me.id, "send", &transfer)?;
    let amount = Money::movable(transfer.amount.minor, transfer.amount.currency)
        .map_err(|bad| Error::invalid("amount", bad))?;
    let description = input::optional_line("note", &transfer.note, NOTE_CHARS_MAX)?;

    let mut tx = service.begin().await?;
    once!(tx, claim, {
        // Before reading the bond: ending it, or closing the other wallet, takes this lock too.
        tx.lock(&[me.id], &[]).await?;
        let access = Access::of(&mut tx, me.id, service.now()).await?;
        let bond = access.bonds.iter().find(|bond| bond.id == transfer.bond);
        let recipient =
            people::get(&mut tx, bond.and_then(|bond| bond.other(me.id)).ok_or(Error::NotFound)?).await?;
        let from = devices::choose(&mut tx, &access, Action::Manage, transfer.from).await?;

        let mut candidates = devices::owned_by(&mut tx, recipient.id).await?;
        candidates.retain(|device| {
            device.takes_money() && transfer.to.map_or(device.restriction.is_none(), |to| to == device.id)
        });
        if transfer.to.is_some() {
            access.require(Action::Govern, candidates.first().ok_or(Error::NotFound)?.object())?;
        }
        let Some(to) = candidates.iter().find(|device| device.currency == amount.currency) else {
            return Err(Error::invalid(
                "from",
                format!("{} cannot receive {} there.", recipient.first_name(), amount.currency),
            ));
        };

        if is_large(amount) {
            me.assurance.require_fresh()?;
        }
        let proposal = Proposal {
            description,
            from_new_browser: me.assurance.is_new_browser,
            ..Proposal::new(
                me.id,
                from.id,
                amount,
                Payee::Person(recipient.id, to.id),
                recipient.profile.name,
            )
        };
        let payment = place(&mut tx, proposal).await?;
        if let Some(code) = payment.decline_code {
            tx.commit().await?;
            return Err(Error::Declined { payment: payment.id, code });
        }
        Sent { payment: payment.id, status: payment.progress.status }
    })
}
