//! A person's connection to a merchant: what it may read, and the reference that stands in for their device.

mod customers;
mod edit;

use billfold_domain::{
    access::{Action, Object},
    connections::{Scope, Sharing},
    id::{CustomerId, DeviceId, PartnerId, PersonId, ReferenceId},
};
pub use customers::{Customer, customer, customers};
pub(crate) use customers::{describe, several};
pub use edit::{Charging, Connect, ConnectionView, connect, list, revoke};
pub(crate) use edit::{note_asked, set_charging, set_sharing};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    Merchant, Result,
    db::{Conn, Row},
    tx::Tx,
};

/// The two ids that a merchant charges with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handle {
    pub customer: CustomerId,
    pub reference: ReferenceId,
}

#[derive(Clone, Debug)]
pub(crate) struct Connection {
    pub(crate) id: CustomerId,
    pub(crate) partner: PartnerId,
    pub(crate) person: PersonId,
    /// `None` if the merchant may not charge.
    pub(crate) reference: Option<(ReferenceId, DeviceId)>,
    pub(crate) sharing: Sharing,
    /// The scopes that the person has answered, yes or no, and so need not be asked about again.
    pub(crate) asked: Vec<Scope>,
    pub(crate) ever_paid: bool,
    since: Timestamp,
}

/// Selects the live connections that meet a condition.
macro_rules! live_where {
    ($condition:literal) => {
        concat!(
            "SELECT c.*, r.id AS reference_id, r.device_id
             FROM connections c LEFT JOIN payment_references r ON r.customer_id = c.id
             WHERE c.revoked_at IS NULL AND ",
            $condition
        )
    };
}
use live_where;

impl Connection {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            partner: row.get("partner_id")?,
            person: row.get("person_id")?,
            reference: row.optional("reference_id")?.zip(row.optional("device_id")?),
            sharing: row.json("sharing")?,
            asked: row.json("asked")?,
            ever_paid: row.optional::<Timestamp>("first_paid_at")?.is_some(),
            since: row.get("created_at")?,
        })
    }

    pub(crate) async fn get(conn: &mut Conn, id: CustomerId) -> Result<Self> {
        conn.one(sql!(live_where!("c.id = $1"), id), Self::from_row).await
    }

    pub(crate) async fn between(
        conn: &mut Conn,
        person: PersonId,
        partner: PartnerId,
    ) -> Result<Option<Self>> {
        conn.optional(
            sql!(live_where!("c.person_id = $1 AND c.partner_id = $2"), person, partner),
            Self::from_row,
        )
        .await
    }
}

/// A live connection of this merchant's.
pub(crate) async fn of_merchant(
    conn: &mut Conn,
    merchant: &Merchant,
    customer: CustomerId,
) -> Result<Connection> {
    let connection = Connection::get(conn, customer).await?;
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
