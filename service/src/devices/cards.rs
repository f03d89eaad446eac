//! Outside cards. Only the sandbox has a rail to charge one on.

use billfold_domain::{
    devices::{Art, Card, Expiry},
    id::{DeviceId, PersonId},
    money::Currency,
};
use secrecy::SecretString;

use super::Device;
use crate::{Consumer, Error, Result, Service, funding::rail, tx::Tx};

#[derive(Clone, Debug)]
pub struct NewCard {
    pub number: SecretString,
    pub expiry: Expiry,
}

/// A card that the wallet has already is not added again. Needs the owner's lock.
pub(crate) async fn save_card(
    tx: &mut Tx<'_>,
    owner: PersonId,
    new: &NewCard,
    currency: Currency,
) -> Result<DeviceId> {
    tx.service.require_sandbox()?;
    let known = rail::recognise(&new.number)?;
    if new.expiry.has_passed(tx.now()) {
        return Err(Error::invalid("expiry", "This card has expired."));
    }
    let name = format!("Card ending {}", known.last_four());
    let card =
        Some(Card { brand: "Test card".into(), last_four: known.last_four().into(), expiry: new.expiry });
    let is_same = |device: &Device| device.card == card && device.currency == currency && !device.removed;
    if let Some(device) = super::owned_by(tx, owner).await?.into_iter().find(is_same) {
        return Ok(device.id);
    }
    super::require_room(tx, owner).await?;
    tx.touch([owner]);
    Ok(Device {
        card,
        card_token: Some(known.token.into()),
        ..Device::new(tx, owner, name, Art::Slate, currency)
    }
    .insert(tx)
    .id)
}

pub async fn add_card(
    service: &Service,
    me: &Consumer,
    card: &NewCard,
    currency: Currency,
) -> Result<DeviceId> {
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    let id = save_card(&mut tx, me.id, card, currency).await?;
    tx.commit().await.map(|()| id)
}
