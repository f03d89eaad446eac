//! A person's side: connecting, changing what a merchant may do, and disconnecting.

use billfold_domain::{
    access::{Action, Object},
    connections::{Scope, Sharing},
    id::{CustomerId, DeviceId, PartnerId, ReferenceId},
    money::Money,
    rules::{self as domain, Origin, Period, Span, Terms},
};
use jiff::Timestamp;
use serde_json::json;

use super::{Connection, Customer, live_where};
use crate::{
    Consumer, Error, Result, Service,
    access::Access,
    db::Json,
    devices::{self, DeviceView},
    oidc,
    partners::{self, Partner},
    people::{Person, addresses},
    rules::{self, Placement, RuleView},
    tx::Tx,
    webhooks::{self, EventType},
};

#[derive(Clone, Copy, Debug)]
pub struct Charging {
    pub device: DeviceId,
    pub monthly_cap: Option<Money>,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Connect {
    pub merchant: PartnerId,
    pub sharing: Sharing,
    /// `None` if the merchant may not charge.
    pub charging: Option<Charging>,
}

impl Connect {
    pub fn new(merchant: PartnerId, sharing: Sharing, charging: Option<Charging>) -> Self {
        Self { merchant, sharing, charging }
    }

    /// The usual connection: the merchant sees a name and can charge a device.
    pub fn paying(merchant: PartnerId, device: DeviceId, monthly_cap: Option<Money>) -> Self {
        Self::new(
            merchant,
            Sharing { profile: true, ..Sharing::default() },
            Some(Charging { device, monthly_cap }),
        )
    }
}

/// Connects to a merchant, or changes the terms if already connected. Returns what the merchant now sees.
pub async fn connect(service: &Service, me: &Consumer, request: Connect) -> Result<Customer> {
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    partners::get(&mut tx, request.merchant).await?;
    let id = set_sharing(&mut tx, me, request.merchant, request.sharing).await?;
    set_charging(&mut tx, me, (request.merchant, id), request.charging).await?;
    let customer = super::several(&mut tx, vec![id]).await?.pop().ok_or(Error::NotFound)?;
    tx.commit().await?;
    Ok(customer)
}

/// Connects if need be, and sets what is shared. Needs the person's lock.
pub(crate) async fn set_sharing(
    tx: &mut Tx<'_>,
    person: &Person,
    merchant: PartnerId,
    sharing: Sharing,
) -> Result<CustomerId> {
    if let Some(address) = sharing.address {
        addresses::get(tx, person.id, address).await?.ok_or(Error::NotFound)?;
    }
    // A person who comes back keeps their customer id, but never a revoked reference.
    let query = sql!(
        "INSERT INTO connections (id, partner_id, person_id, sharing, asked, created_at) VALUES ($1, $2, $3, $4, '[]', $5)
         ON CONFLICT (person_id, partner_id) DO UPDATE SET sharing = excluded.sharing, revoked_at = NULL RETURNING id",
        tx.new_id::<CustomerId>(),
        merchant,
        person.id,
        Json(sharing),
        tx.now(),
    );
    let customer: CustomerId = tx.one(query, |row| row.get("id")).await?;
    webhooks::publish(tx, merchant, EventType::CustomerUpdated, &json!({ "customer": customer })).await?;
    tx.touch([person.id]);
    Ok(customer)
}

pub(crate) async fn set_charging(
    tx: &mut Tx<'_>,
    person: &Person,
    (merchant, customer): (PartnerId, CustomerId),
    charging: Option<Charging>,
) -> Result<()> {
    if let Some(Charging { device, monthly_cap }) = charging {
        let now = tx.now();
        let access = Access::of(tx, person.id, now).await?;
        let currency = devices::choose(tx, &access, Action::Spend, device).await?.currency;
        if monthly_cap.is_some_and(|cap| cap.minor_in(currency).is_none_or(|minor| minor < 0)) {
            return Err(Error::invalid("monthly_cap", format!("Use an amount in {currency}.")));
        }
        if tx
            .execute(sql!(
                "UPDATE payment_references SET device_id = $2 WHERE customer_id = $1",
                customer,
                device
            ))
            .await?
            == 0
        {
            let id: ReferenceId = tx.new_id();
            tx.defer(sql!(
                "INSERT INTO payment_references (id, customer_id, device_id) VALUES ($1, $2, $3)",
                id,
                customer,
                device
            ));
        }
    } else {
        tx.execute(sql!("DELETE FROM payment_references WHERE customer_id = $1", customer)).await?;
    }
    let placement = Placement {
        scope: domain::Scope {
            spender: Some(person.id),
            merchant: Some(merchant),
            ..domain::Scope::default()
        },
        source: Some(customer.into()),
        counts_from: Timestamp::UNIX_EPOCH,
    };
    let cap = charging
        .and_then(|charging| charging.monthly_cap)
        .map(|cap| Terms::cap(cap, Span::Calendar(Period::Month)));
    rules::set_managed(tx, person, placement, Origin::MerchantCap, cap).await
}

pub(crate) fn note_asked(tx: &mut Tx<'_>, customer: CustomerId, scopes: &[Scope]) {
    tx.defer(sql!("UPDATE connections SET asked = $2 WHERE id = $1", customer, Json(scopes)));
}

/// Stops new charges and ends every token. The merchant can still capture, void and refund what it has begun.
pub async fn revoke(service: &Service, me: &Consumer, customer: CustomerId) -> Result<()> {
    let mut tx = service.begin().await?;
    tx.lock(&[me.id], &[]).await?;
    let connection = Connection::get(&mut tx, customer).await?;
    Access::own(me.id).require(Action::Manage, Object::Belonging(connection.person))?;
    let now = tx.now();
    tx.defer(sql!(
        "UPDATE connections SET revoked_at = $2, sharing = '{}', asked = '[]' WHERE id = $1",
        customer,
        now
    ));
    set_charging(&mut tx, me, (connection.partner, customer), None).await?;
    oidc::end_sign_ins(&mut tx, customer).await?;
    webhooks::publish(
        &mut tx,
        connection.partner,
        EventType::CustomerDisconnected,
        &json!({ "customer": customer }),
    )
    .await?;
    tx.commit().await
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConnectionView {
    pub customer: CustomerId,
    pub merchant: Partner,
    pub sharing: Sharing,
    pub may_charge: bool,
    /// `None` too once a borrowed device has been taken back.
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
        let &Connection { id, reference, sharing, since, .. } =
            connections.iter().find(|connection| connection.partner == merchant.id)?;
        Some(ConnectionView {
            customer: id,
            merchant,
            sharing,
            may_charge: reference.is_some(),
            device: devices
                .iter()
                .find(|device| reference.is_some_and(|(_, used)| used == device.id))
                .cloned(),
            cap: caps.iter().find(|rule| rule.source == Some(id.into())).cloned(),
            since,
        })
    };
    let mut views: Vec<_> = merchants.into_iter().filter_map(view).collect();
    views.sort_by_cached_key(|view| view.merchant.name.to_lowercase());
    Ok(views)
}
