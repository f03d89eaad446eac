//! Removing a device.

use billfold_domain::{access::Action, id::DeviceId};

use crate::{
    Consumer, Error, Result, Service, access::Access, allowances, connections::Watch, ledger, references,
};

/// The owner's references go to `heir`, or else to their backups. Those of people who borrowed it
/// fall back on theirs.
pub async fn remove(service: &Service, me: &Consumer, id: DeviceId, heir: Option<DeviceId>) -> Result<()> {
    let mut tx = super::lock_own(service, me, id).await?;
    let (device, now) = (super::get(&mut tx, id).await?, tx.now());
    let balance = ledger::balances(&mut tx, [id]).await?.remove(&id).unwrap_or_default();
    let obstacles = [
        (
            balance.available > 0,
            "This device still holds money. Spend or send it, or have it paid out, first.",
        ),
        (balance.held > 0, "A payment is on hold on this device. Try again when it has finished."),
        (
            allowances::use_device(&mut tx, id).await?,
            "An allowance uses this device, and must be stopped first.",
        ),
    ];
    if let Some((_, message)) = obstacles.into_iter().find(|obstacle| obstacle.0) {
        return Err(Error::conflict(message));
    }
    if let Some(heir) = heir {
        let access = Access::of(&mut tx, me.id, now).await?;
        let heir = super::choose(&mut tx, &access, Action::Spend, heir).await?;
        if heir.id == id || heir.removed || heir.currency != device.currency {
            return Err(Error::invalid(
                "heir",
                format!("Choose another device that pays in {}.", device.currency),
            ));
        }
    }
    let watch = Watch::begin(&mut tx, me.id).await?;
    tx.defer(sql!("UPDATE devices SET removed = 1 WHERE id = $1", id));
    references::leave_device(&mut tx, me.id, id, heir).await?;
    watch.announce(&mut tx, None).await?;
    tx.commit().await
}
