//! A person's address book.

use billfold_domain::{
    access::{Action, Object},
    id::{AddressId, PersonId},
    people::Address,
};

use crate::{
    Consumer, Error, Result, Service,
    access::Access,
    db::{Conn, Row},
    tx::Tx,
};

const PER_PERSON_MAX: i64 = 20;

fn from_row(row: &Row) -> Result<(AddressId, Address)> {
    let address = Address {
        label: row.get("label")?,
        recipient: row.get("recipient")?,
        street: row.get("street")?,
        city: row.get("city")?,
        region: row.get("region")?,
        postal_code: row.get("postal_code")?,
        country: row.get("country")?,
    };
    Ok((row.get("id")?, address))
}

pub(crate) async fn get(conn: &mut Conn, owner: PersonId, id: AddressId) -> Result<Option<Address>> {
    conn.optional(sql!("SELECT * FROM addresses WHERE id = $1 AND person_id = $2", id, owner), |row| {
        Ok(from_row(row)?.1)
    })
    .await
}

pub async fn list(service: &Service, me: &Consumer) -> Result<Vec<(AddressId, Address)>> {
    service
        .read()
        .await?
        .all(sql!("SELECT * FROM addresses WHERE person_id = $1 ORDER BY id", me.id), from_row)
        .await
}

/// Replaces the address `id`, or adds one.
pub async fn save(
    service: &Service,
    me: &Consumer,
    id: Option<AddressId>,
    address: Address,
) -> Result<AddressId> {
    let address = address.checked()?;
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    if let Some(id) = id {
        delete(&mut tx, me, id).await?;
    }
    if tx.count(sql!("SELECT COUNT(*) AS count FROM addresses WHERE person_id = $1", me.id)).await?
        >= PER_PERSON_MAX
    {
        return Err(Error::conflict(format!("An address book holds at most {PER_PERSON_MAX} addresses.")));
    }
    let id = id.unwrap_or_else(|| tx.new_id());
    tx.defer(sql!(
        "INSERT INTO addresses (id, person_id, label, recipient, street, city, region, postal_code, country)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
        id,
        me.id,
        address.label,
        address.recipient,
        address.street,
        address.city,
        address.region,
        address.postal_code,
        address.country,
    ));
    tx.commit().await?;
    Ok(id)
}

pub async fn remove(service: &Service, me: &Consumer, id: AddressId) -> Result<()> {
    let mut tx = service.begin().await?;
    delete(&mut tx, me, id).await?;
    tx.commit().await
}

async fn delete(tx: &mut Tx<'_>, me: &Consumer, id: AddressId) -> Result<()> {
    let owner =
        tx.one(sql!("SELECT person_id FROM addresses WHERE id = $1", id), |row| row.get("person_id")).await?;
    Access::own(me.id).require(Action::Manage, Object::Belonging(owner))?;
    tx.execute(sql!("DELETE FROM addresses WHERE id = $1", id)).await.map(drop)
}
