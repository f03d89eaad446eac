//! A person's connection to a merchant, and the reference that stands in for their device.

use billfold_domain::{
    access::{Action, Object},
    id::{CustomerId, DeviceId, PartnerId, PersonId, ReferenceId},
    money::{Currency, Money},
    rules::{Origin, Period, Scope, Span, Terms},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    Consumer, Cursor, Error, Merchant, Paged, Result, Service,
    access::Access,
    db::{Conn, Row},
    devices::{self, DeviceView},
    partners::{self, Partner},
    people::{Names, Person},
    rules::{self, Placement, RuleView},
    tx::Tx,
};

/// The two ids that a merchant charges with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handle {
    pub customer: CustomerId,
    pub reference: ReferenceId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    pub(crate) handle: Handle,
    pub(crate) partner: PartnerId,
    pub(crate) person: PersonId,
    pub(crate) device: DeviceId,
    pub(crate) ever_paid: bool,
    since: Timestamp,
}

/// Selects the live connections that meet a condition.
macro_rules! live_where {
    ($condition:literal) => {
        concat!(
            "SELECT c.*, r.id AS reference_id, r.device_id
             FROM connections c JOIN payment_references r ON r.customer_id = c.id
             WHERE c.revoked_at IS NULL AND ",
            $condition
        )
    };
}

impl Connection {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            handle: Handle { customer: row.get("id")?, reference: row.get("reference_id")? },
            partner: row.get("partner_id")?,
            person: row.get("person_id")?,
            device: row.get("device_id")?,
            ever_paid: row.optional::<Timestamp>("first_paid_at")?.is_some(),
            since: row.get("created_at")?,
        })
    }
}

/// A live connection of this merchant's.
pub(crate) async fn of_merchant(
    conn: &mut Conn,
    merchant: &Merchant,
    customer: CustomerId,
) -> Result<Connection> {
    let connection = conn.one(sql!(live_where!("c.id = $1"), customer), Connection::from_row).await?;
    merchant.access().require(Action::Manage, Object::Business(connection.partner))?;
    Ok(connection)
}

pub(crate) fn mark_paid(tx: &mut Tx<'_>, customer: CustomerId) {
    let now = tx.now();
    tx.defer(sql!(
        "UPDATE connections SET first_paid_at = COALESCE(first_paid_at, $2) WHERE id = $1",
        customer,
        now
    ));
}

#[derive(Clone, Copy, Debug)]
pub struct Connect {
    pub merchant: PartnerId,
    pub device: DeviceId,
    pub monthly_cap: Option<Money>,
}

/// Lets a merchant charge a device. If it already may, this changes the device and the cap.
pub async fn connect(service: &Service, me: &Consumer, request: Connect) -> Result<Handle> {
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    let access = Access::of(&mut tx, me.id, service.now()).await?;
    let device = devices::choose(&mut tx, &access, Action::Spend, request.device).await?;
    partners::get(&mut tx, request.merchant).await?;
    if let Some(cap) = request.monthly_cap {
        let minor = cap.minor_in(device.currency).unwrap_or_default();
        Money::movable(minor, device.currency).map_err(|bad| Error::invalid("monthly_cap", bad))?;
    }
    let handle = establish(&mut tx, me, request).await?;
    tx.commit().await?;
    Ok(handle)
}

pub(crate) async fn establish(tx: &mut Tx<'_>, person: &Person, request: Connect) -> Result<Handle> {
    // A person who comes back keeps their customer id, but never a revoked reference.
    let query = sql!(
        "INSERT INTO connections (id, partner_id, person_id, created_at) VALUES ($1, $2, $3, $4)
         ON CONFLICT (person_id, partner_id) DO UPDATE SET revoked_at = NULL RETURNING id",
        tx.new_id::<CustomerId>(),
        request.merchant,
        person.id,
        tx.now(),
    );
    let customer: CustomerId = tx.one(query, |row| row.get("id")).await?;
    let repoint = sql!(
        "UPDATE payment_references SET device_id = $2 WHERE customer_id = $1 RETURNING id",
        customer,
        request.device
    );
    let reference = tx.optional(repoint, |row| row.get("id")).await?.unwrap_or_else(|| {
        let id: ReferenceId = tx.new_id();
        tx.defer(sql!(
            "INSERT INTO payment_references (id, customer_id, device_id) VALUES ($1, $2, $3)",
            id,
            customer,
            request.device
        ));
        id
    });

    let placement = Placement {
        scope: Scope { spender: Some(person.id), merchant: Some(request.merchant), ..Scope::default() },
        source: Some(customer.into()),
        counts_from: Timestamp::UNIX_EPOCH,
    };
    let cap = request.monthly_cap.map(|cap| Terms::cap(cap, Span::Calendar(Period::Month)));
    rules::set_managed(tx, person, placement, Origin::MerchantCap, cap).await?;
    Ok(Handle { customer, reference })
}

/// Stops new charges. The merchant can still capture, void and refund what it has already begun.
pub async fn revoke(service: &Service, me: &Consumer, customer: CustomerId) -> Result<()> {
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    let connection = tx.one(sql!(live_where!("c.id = $1"), customer), Connection::from_row).await?;
    Access::own(me.id).require(Action::Manage, Object::Belonging(connection.person))?;
    let now = tx.now();
    tx.defer(sql!("UPDATE connections SET revoked_at = $2 WHERE id = $1", customer, now));
    tx.execute(sql!("DELETE FROM payment_references WHERE customer_id = $1", customer)).await?;
    rules::remove_from(&mut tx, me.id, customer.into()).await?;
    tx.commit().await
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConnectionView {
    pub customer: CustomerId,
    pub merchant: Partner,
    /// `None` once a borrowed device has been taken back.
    pub device: Option<DeviceView>,
    pub cap: Option<RuleView>,
    pub since: Timestamp,
}

pub async fn list(service: &Service, me: &Consumer) -> Result<Vec<ConnectionView>> {
    let devices = devices::list(service, me).await?;
    let mut conn = service.read().await?;
    let connections = conn.all(sql!(live_where!("c.person_id = $1"), me.id), Connection::from_row).await?;
    let ids: Vec<_> = connections.iter().map(|connection| connection.partner).collect();
    let merchants = partners::several(&mut conn, ids).await?;
    let caps = rules::views_on(&mut conn, me, &Access::own(me.id), &[me.id.into()], service.now()).await?;

    let view = |merchant: Partner| {
        let connection = connections.iter().find(|connection| connection.partner == merchant.id)?;
        let customer = connection.handle.customer;
        Some(ConnectionView {
            customer,
            merchant,
            device: devices.iter().find(|device| device.id == connection.device).cloned(),
            cap: caps.iter().find(|rule| rule.source == Some(customer.into())).cloned(),
            since: connection.since,
        })
    };
    let mut views: Vec<_> = merchants.into_iter().filter_map(view).collect();
    views.sort_by_cached_key(|view| view.merchant.name.to_lowercase());
    Ok(views)
}

/// All that a merchant learns of a person.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Customer {
    pub handle: Handle,
    pub name: String,
    /// What the reference pays in.
    pub currency: Currency,
    pub since: Timestamp,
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
    Ok(cursor.page(describe(&mut conn, connections).await?, |customer| customer.handle.customer))
}

pub async fn customer(service: &Service, merchant: &Merchant, id: CustomerId) -> Result<Customer> {
    let mut conn = service.read().await?;
    let connection = of_merchant(&mut conn, merchant, id).await?;
    describe(&mut conn, vec![connection]).await?.pop().ok_or(Error::NotFound)
}

/// The names of those of `customers` who are still connected.
pub(crate) async fn names(conn: &mut Conn, customers: Vec<CustomerId>) -> Result<Vec<Customer>> {
    let connections =
        conn.all(sql!(live_where!("c.id IN ($list)")).list(customers), Connection::from_row).await?;
    describe(conn, connections).await
}

async fn describe(conn: &mut Conn, connections: Vec<Connection>) -> Result<Vec<Customer>> {
    let (people, devices): (Vec<_>, Vec<_>) = connections.iter().map(|c| (c.person, c.device)).unzip();
    let (names, devices) = (Names::load(conn, people).await?, devices::several(conn, devices).await?);
    let customer = |Connection { handle, person, device, since, .. }| {
        let currency = devices.iter().find(|candidate| candidate.id == device)?.currency;
        Some(Customer { handle, name: names.full(person), currency, since })
    };
    Ok(connections.into_iter().filter_map(customer).collect())
}
