//! Test customers for merchants. Their payments take the real path.

use billfold_domain::{
    id::CustomerId,
    locale::Locale,
    money::{AMOUNT_MINOR_MAX, Currency, Money},
    people::Profile,
};
use jiff::tz::TimeZone;
use serde::Serialize;

use crate::{
    Error, IdempotencyKey, Merchant, Result, Service,
    connections::{self, Connect, Customer, Handle},
    funding,
    idempotency::once,
    ledger::{self, Balance},
    people::{
        self,
        accounts::{self, NewPerson},
    },
};

/// Amounts are minor units.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct NewCustomer {
    pub currency: Currency,
    pub balance: i64,
    /// Counted by the calendar month in UTC.
    pub monthly_cap: Option<i64>,
}

pub async fn create_customer(
    service: &Service,
    merchant: &Merchant,
    new: NewCustomer,
    key: &IdempotencyKey,
) -> Result<Handle> {
    service.require_sandbox()?;
    let NewCustomer { currency, balance, monthly_cap } = new;
    for (field, minor) in [("balance", balance), ("monthly_cap", monthly_cap.unwrap_or(0))] {
        if !(0..=AMOUNT_MINOR_MAX).contains(&minor) {
            return Err(Error::invalid(field, format!("Use an amount from 0 to {AMOUNT_MINOR_MAX}.")));
        }
    }
    let claim = key.claim(merchant.id, "create sandbox customer", &new)?;
    let mut tx = service.begin().await?;
    once!(tx, claim, {
        let profile =
            Profile { name: "Test customer".into(), zone: TimeZone::UTC, locale: Locale::EnUs, currency };
        let (person, device) = accounts::open_wallet(&mut tx, NewPerson::consumer(None, profile)).await?;
        if balance > 0 {
            funding::grant_play_money(&mut tx, &device, Money::new(balance, currency))?;
        }
        let monthly_cap = monthly_cap.map(|minor| Money::new(minor, currency));
        let Connect { sharing, charging, .. } = Connect::paying(merchant.id, device.id, monthly_cap);
        let id = connections::set_sharing(&mut tx, &person, merchant.id, sharing).await?;
        connections::set_charging(&mut tx, &person, (merchant.id, id), charging).await?;
        connections::several(&mut tx, vec![id])
            .await?
            .iter()
            .find_map(Customer::handle)
            .ok_or(Error::NotFound)?
    })
}

/// Only a test customer's balance is ever shown to a merchant, never a person's.
pub async fn balance(service: &Service, merchant: &Merchant, customer: CustomerId) -> Result<Balance> {
    service.require_sandbox()?;
    let mut conn = service.read().await?;
    let connection = connections::of_merchant(&mut conn, merchant, customer).await?;
    if people::get(&mut conn, connection.person).await?.login.is_some() {
        return Err(Error::NotFound);
    }
    let (_, device) = connection.reference.ok_or(Error::NotFound)?;
    ledger::balances(&mut conn, [device]).await?.remove(&device).ok_or(Error::NotFound)
}
