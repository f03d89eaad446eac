//! Payment devices: balances on Billfold's own ledger, and in a sandbox test cards.

mod cards;
mod removal;
mod views;

use billfold_domain::{
    access::{Action, Object},
    devices::{Art, Card},
    id::{DeviceId, PersonId},
    input::{self, NAME_CHARS_MAX},
    ledger::AccountKind,
    money::{Currency, Money},
    people::Standing,
    rules::Conditions,
};
pub(crate) use cards::save_card;
pub use cards::{NewCard, add_card};
pub use removal::remove;
use serde::{Deserialize, Serialize};
pub use views::{DeviceView, Holding, list, view};
pub(crate) use views::{owned_views, usable_by, visible_to};

use crate::{
    Consumer, Error, Result, Service,
    access::Access,
    connections::Watch,
    db::{Conn, Json, Row},
    ledger, people,
    tx::Tx,
};

const PER_PERSON_MAX: usize = 30;

#[derive(Clone, Debug)]
pub(crate) struct Device {
    pub(crate) id: DeviceId,
    pub(crate) owner: PersonId,
    pub(crate) name: String,
    pub(crate) art: Art,
    pub(crate) currency: Currency,
    pub(crate) frozen: bool,
    pub(crate) restriction: Option<Restriction>,
    pub(crate) card: Option<Card>,
    pub(crate) card_token: Option<String>,
    /// It comes back while it has money, so that a late refund is never out of reach.
    pub(crate) removed: bool,
}

/// What a parent has set a child's money aside for. Such a device is never chosen: it pays by itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Restriction {
    pub(crate) sponsor: PersonId,
    pub(crate) conditions: Conditions,
}

impl Device {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            owner: row.get("owner_id")?,
            name: row.get("name")?,
            art: row.get("art")?,
            currency: row.get("currency")?,
            frozen: row.get("frozen")?,
            restriction: row.optional("restriction")?.map(|Json(restriction)| restriction),
            card: row.optional("card")?.map(|Json(card)| card),
            card_token: row.optional("card_token")?,
            removed: row.get("removed")?,
        })
    }

    /// An amount that may move into or out of this device.
    pub(crate) fn amount(&self, amount: Money) -> Result<Money> {
        if self.card.is_some() {
            return Err(Error::invalid("device", "A card holds no balance. Choose another device."));
        }
        let minor = amount.minor_in(self.currency);
        let minor =
            minor.ok_or_else(|| Error::invalid("amount", format!("This device holds {}.", self.currency)))?;
        Money::movable(minor, self.currency).map_err(|bad| Error::invalid("amount", bad))
    }

    /// Whether money can be sent to it.
    pub(crate) fn takes_money(&self) -> bool {
        self.card.is_none() && !self.removed
    }

    fn new(tx: &Tx<'_>, owner: PersonId, name: String, art: Art, currency: Currency) -> Self {
        Self {
            id: tx.new_id(),
            owner,
            name,
            art,
            currency,
            frozen: false,
            restriction: None,
            card: None,
            card_token: None,
            removed: false,
        }
    }

    fn insert(self, tx: &mut Tx<'_>) -> Self {
        let now = tx.now();
        tx.defer(sql!(
        "INSERT INTO devices (id, owner_id, name, art, currency, frozen, restriction, card, card_token, removed, created_at)
         VALUES ($1, $2, $3, $4, $5, 0, $6, $7, $8, 0, $9)",
        self.id, self.owner, self.name, self.art, self.currency, self.restriction.as_ref().map(Json), self.card.as_ref().map(Json), self.card_token, now,
    ));
        ledger::open(
            tx,
            self.id,
            if self.card.is_some() { AccountKind::Card } else { AccountKind::Available },
            self.currency,
        );
        self
    }

    pub(crate) fn object(&self) -> Object<'static> {
        Object::Device { id: self.id, owner: self.owner }
    }
}

pub(crate) async fn get(conn: &mut Conn, id: DeviceId) -> Result<Device> {
    conn.one(sql!("SELECT * FROM devices WHERE id = $1", id), Device::from_row).await
}

pub(crate) async fn several(conn: &mut Conn, ids: impl IntoIterator<Item = DeviceId>) -> Result<Vec<Device>> {
    conn.all(sql!("SELECT * FROM devices WHERE id IN ($list) ORDER BY id").list(ids), Device::from_row).await
}

pub(crate) async fn owned_by(conn: &mut Conn, owner: PersonId) -> Result<Vec<Device>> {
    conn.all(sql!("SELECT * FROM devices WHERE owner_id = $1 ORDER BY id", owner), Device::from_row).await
}

/// The chosen device, and the payer's restricted funds, oldest first.
pub(crate) async fn for_payment(
    conn: &mut Conn,
    chosen: DeviceId,
    payer: PersonId,
) -> Result<(Device, Vec<Device>)> {
    let query = sql!(
        "SELECT * FROM devices WHERE id = $1 UNION ALL SELECT * FROM devices WHERE owner_id = $2 AND restriction IS NOT NULL",
        chosen,
        payer,
    );
    let mut devices = conn.all(query, Device::from_row).await?;
    let chosen =
        devices.swap_remove(devices.iter().position(|device| device.id == chosen).ok_or(Error::NotFound)?);
    devices.sort_by_key(|device| device.id);
    Ok((chosen, devices))
}

/// A device that the actor may use in this way. Restricted funds can be neither chosen nor lent.
pub(crate) async fn choose(conn: &mut Conn, access: &Access, action: Action, id: DeviceId) -> Result<Device> {
    let device = get(conn, id).await?;
    access.require(action, device.object())?;
    match device.restriction {
        Some(_) => Err(Error::invalid(
            "device",
            "Restricted money pays by itself where it applies. Choose another device.",
        )),
        None => Ok(device),
    }
}

pub(crate) fn insert(
    tx: &mut Tx<'_>,
    owner: PersonId,
    name: String,
    art: Art,
    currency: Currency,
    restriction: Option<Restriction>,
) -> Device {
    Device { restriction, ..Device::new(tx, owner, name, art, currency) }.insert(tx)
}

pub(crate) async fn require_room(conn: &mut Conn, owner: PersonId) -> Result<()> {
    // A new device would be outside the operator's freeze.
    if people::get(conn, owner).await?.standing != Standing::Active {
        return Err(Error::conflict("A frozen wallet cannot have a new device."));
    }
    if owned_by(conn, owner).await?.iter().filter(|device| !device.removed).count() >= PER_PERSON_MAX {
        return Err(Error::conflict(format!("A wallet holds at most {PER_PERSON_MAX} devices.")));
    }
    Ok(())
}

/// Frees what `sponsor` restricted in `owner`'s wallet, which would otherwise be stuck for good.
pub(crate) async fn lift_restrictions(tx: &mut Tx<'_>, owner: PersonId, sponsor: PersonId) -> Result<()> {
    for device in owned_by(tx, owner).await? {
        if device.restriction.is_some_and(|restriction| restriction.sponsor == sponsor) {
            tx.defer(sql!("UPDATE devices SET restriction = NULL WHERE id = $1", device.id));
        }
    }
    Ok(())
}

pub async fn create(
    service: &Service,
    me: &Consumer,
    name: &str,
    art: Art,
    currency: Currency,
) -> Result<DeviceId> {
    let name = input::line("name", name, NAME_CHARS_MAX)?;
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    require_room(&mut tx, me.id).await?;
    let device = insert(&mut tx, me.id, name, art, currency, None);
    tx.commit().await?;
    Ok(device.id)
}

pub async fn restyle(service: &Service, me: &Consumer, id: DeviceId, name: &str, art: Art) -> Result<()> {
    let name = input::line("name", name, NAME_CHARS_MAX)?;
    let mut tx = lock_own(service, me, id).await?;
    let watch = Watch::begin(&mut tx, me.id).await?;
    tx.defer(sql!("UPDATE devices SET name = $2, art = $3 WHERE id = $1", id, name, art));
    watch.announce(&mut tx, None).await?;
    tx.commit().await
}

/// A frozen device pays for nothing new. Its holds can still be captured, and refunds still reach it.
pub async fn set_frozen(service: &Service, me: &Consumer, id: DeviceId, frozen: bool) -> Result<()> {
    let mut tx = lock_own(service, me, id).await?;
    freeze(&mut tx, id, frozen);
    tx.commit().await
}

/// Needs the device's lock.
pub(crate) fn freeze(tx: &mut Tx<'_>, id: DeviceId, frozen: bool) {
    tx.defer(sql!("UPDATE devices SET frozen = $2 WHERE id = $1", id, frozen));
}

async fn lock_own<'s>(service: &'s Service, me: &Consumer, id: DeviceId) -> Result<Tx<'s>> {
    let mut tx = service.begin().await?;
    Access::own(me.id).require(Action::Manage, get(&mut tx, id).await?.object())?;
    tx.lock(&[me.id], &[id]).await?;
    tx.touch([me.id]);
    Ok(tx)
}
