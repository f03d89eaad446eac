//! The figures on each role's first page.

use billfold_domain::{money::Money, people::Role};
use jiff::tz::TimeZone;

use crate::{
    Admin, Consumer, Merchant, Result, Series, Service,
    allowances::{self, Allowance},
    bonds,
    devices::{self, DeviceView},
    disputes,
    ledger::{self, Position},
    outbox::jobs,
    partners,
    payments::{self, Volume},
    people,
};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wallet {
    /// The person's own devices in their home currency, or in their first device's if they have none.
    pub available: Money,
    pub held: Money,
    /// `available` at the end of each day.
    pub trend: Series,
    pub devices: Vec<DeviceView>,
    /// To be paid or received.
    pub allowances: Vec<Allowance>,
}

pub async fn wallet(service: &Service, me: &Consumer) -> Result<Wallet> {
    let devices = devices::list(service, me).await?;
    let own = || devices.iter().filter(|device| device.is_own() && device.card.is_none());
    let home = own().find(|device| device.currency == me.profile.currency).or(own().next());
    let currency = home.map_or(me.profile.currency, |device| device.currency);
    let counted = || own().filter(|device| device.currency == currency);
    let total = |part: fn(&DeviceView) -> Option<Money>| {
        Money::new(counted().filter_map(part).map(|money| money.minor).sum(), currency)
    };
    let (available, held) = (total(DeviceView::available), total(DeviceView::held));
    let ids: Vec<_> = counted().map(|device| device.id).collect();

    let (mut conn, now) = (service.read().await?, service.now());
    let trend =
        ledger::daily_changes(&mut conn, &ids, now, &me.profile.zone).await?.into_levels(available.minor);
    let bonds: Vec<_> = bonds::active(&mut conn, me.id, now).await?.iter().map(|bond| bond.id).collect();
    Ok(Wallet { available, held, trend, devices, allowances: allowances::of_bonds(&mut conn, &bonds).await? })
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Business {
    pub balances: Vec<Money>,
    pub unanswered_disputes: i64,
    pub volume: Volume,
}

pub async fn business(service: &Service, merchant: &Merchant, zone: &TimeZone) -> Result<Business> {
    let mut conn = service.read().await?;
    Ok(Business {
        balances: ledger::owed_to(&mut conn, merchant.id).await?,
        unanswered_disputes: disputes::unanswered(&mut conn, merchant.id).await?,
        volume: payments::volume(&mut conn, Some(merchant.id), service.now(), zone).await?,
    })
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operations {
    pub wallets: i64,
    pub partners: i64,
    pub failed_jobs: i64,
    pub volume: Volume,
    pub positions: Vec<Position>,
}

pub async fn operations(service: &Service, admin: &Admin) -> Result<Operations> {
    let mut conn = service.snapshot().await?;
    Ok(Operations {
        wallets: people::count(&mut conn, Role::Consumer).await?,
        partners: partners::count(&mut conn).await?,
        failed_jobs: jobs::failed(&mut conn).await?,
        volume: payments::volume(&mut conn, None, service.now(), &admin.profile.zone).await?,
        positions: ledger::positions(&mut conn).await?,
    })
}

/// The ledger's totals by kind of account and currency.
pub async fn trial_balance(service: &Service, _admin: &Admin) -> Result<Vec<Position>> {
    ledger::positions(&mut service.read().await?).await
}
