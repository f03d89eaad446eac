//! People as a merchant sees them.

use billfold_domain::{
    id::{CustomerId, ReferenceId},
    money::Currency,
};
use jiff::Timestamp;

use super::{Connection, Handle, live_where};
use crate::{Cursor, Error, Merchant, Paged, Result, Service, db::Conn, devices, people::Names};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Customer {
    pub id: CustomerId,
    /// If they share it.
    pub name: Option<String>,
    /// With what it pays in. `None` if the merchant may not charge them.
    pub reference: Option<(ReferenceId, Currency)>,
    pub since: Timestamp,
}

impl Customer {
    pub fn handle(&self) -> Option<Handle> {
        self.reference.map(|(reference, _)| Handle { customer: self.id, reference })
    }
}

pub async fn customers(service: &Service, merchant: &Merchant, cursor: Cursor) -> Result<Paged<Customer>> {
    let mut conn = service.read().await?;
    let query = sql!(
        live_where!("c.partner_id = $1 AND c.id < $2 ORDER BY c.id DESC LIMIT $3"),
        merchant.id,
        cursor.before,
        cursor.rows()
    );
    let connections = conn.all(query, Connection::from_row).await?;
    Ok(cursor.page(describe(&mut conn, &connections).await?, |customer| customer.id))
}

pub async fn customer(service: &Service, merchant: &Merchant, id: CustomerId) -> Result<Customer> {
    let mut conn = service.read().await?;
    let connection = super::of_merchant(&mut conn, merchant, id).await?;
    describe(&mut conn, &[connection]).await?.pop().ok_or(Error::NotFound)
}

/// Those of `customers` who are still connected.
pub(crate) async fn several(conn: &mut Conn, customers: Vec<CustomerId>) -> Result<Vec<Customer>> {
    let connections =
        conn.all(sql!(live_where!("c.id IN ($list)")).list(customers), Connection::from_row).await?;
    describe(conn, &connections).await
}

pub(crate) async fn describe(conn: &mut Conn, connections: &[Connection]) -> Result<Vec<Customer>> {
    let named: Vec<_> = connections.iter().filter(|c| c.sharing.profile).map(|c| c.person).collect();
    let paying: Vec<_> = connections.iter().filter_map(|c| c.reference).map(|(_, device)| device).collect();
    let (names, devices) = (Names::load(conn, named).await?, devices::several(conn, paying).await?);
    let with_currency = |(reference, id)| {
        devices.iter().find(|device| device.id == id).map(|device| (reference, device.currency))
    };
    let customer = |connection: &Connection| Customer {
        id: connection.id,
        name: connection.sharing.profile.then(|| names.full(connection.person)),
        reference: connection.reference.and_then(with_currency),
        since: connection.since,
    };
    Ok(connections.iter().map(customer).collect())
}
