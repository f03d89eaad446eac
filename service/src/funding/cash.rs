//! The cash desk: an admin records money handed in or paid out.

use billfold_domain::{
    decision::{self, DeclineCode, Facts, Means, Standing, Verdict},
    id::{DeviceId, FundingId},
    input::{self, NOTE_CHARS_MAX},
    money::Money,
    named_enum,
    rules::Origin,
    spend::{Spend, Split},
};
use serde::Serialize;

use super::{Funding, Kind};
use crate::{
    Admin, Cursor, Error, IdempotencyKey, Paged, Result, Service,
    devices::{self, Device},
    idempotency::once,
    ledger,
    notifications::{About, Topic, notify},
    people::Names,
    rules::Ruleset,
    tx::Tx,
};

named_enum! {
    pub enum Direction {
        In = "in",
        Out = "out",
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct CashMovement {
    pub device: DeviceId,
    pub direction: Direction,
    pub amount: Money,
    pub reason: String,
}

pub async fn record_cash(
    service: &Service,
    admin: &Admin,
    cash: CashMovement,
    key: &IdempotencyKey,
) -> Result<FundingId> {
    let reason = input::line("reason", &cash.reason, NOTE_CHARS_MAX)?;
    let claim = key.claim(admin.id, "record cash", &cash)?;
    let mut tx = service.begin().await?;
    once!(tx, claim, {
        let owner = devices::get(&mut tx, cash.device).await?.owner;
        tx.lock(&[owner], &[cash.device]).await?;
        let device = devices::get(&mut tx, cash.device).await?;
        if device.restriction.is_some() {
            return Err(Error::invalid(
                "device",
                "A parent has set this money aside, so the desk cannot change it.",
            ));
        }
        let amount = device.amount(cash.amount)?;
        let (kind, words) = match cash.direction {
            Direction::In => (Kind::CashIn, "paid into"),
            Direction::Out => (Kind::CashOut, "paid out of"),
        };
        if kind == Kind::CashOut {
            decide_cash_out(&mut tx, &device, amount).await?;
        }
        let funding =
            Funding { recorded_by: Some(admin.id), ..Funding::new(&tx, &device, kind, amount, reason) };
        funding.insert(&mut tx)?;
        notify(&mut tx, owner, Topic::Money, About::Device(device.id), |locale| {
            format!("{} in cash was {words} {}.", locale.money(amount), device.name)
        })
        .await?;
        funding.id
    })
}

/// Paying out is the operator's act, not the owner's, so no limit applies. Funds and freezes do.
async fn decide_cash_out(tx: &mut Tx<'_>, device: &Device, amount: Money) -> Result<()> {
    let balance = ledger::balances(tx, [device.id]).await?.remove(&device.id).unwrap_or_default();
    let spend = Spend {
        payer: device.owner,
        device: device.id,
        device_owner: device.owner,
        amount,
        at: tx.now(),
        purchase: None,
        split: Split::default(),
    };
    let mut freezes = Ruleset::load(tx, device.owner, &[device.id]).await?.rules;
    freezes.retain(|rule| rule.origin == Origin::Freeze);
    let standing = if device.frozen { Standing::Frozen } else { Standing::Usable };
    let facts = Facts {
        means: &[Means { standing, ..Means::balance(amount.with(balance.available)) }],
        restricted: &[],
        rules: &freezes,
        waivers: &[],
    };
    match decision::decide(&spend, &facts).verdict {
        Verdict::Approve { .. } => Ok(()),
        Verdict::Decline(DeclineCode::InsufficientFunds) => {
            Err(Error::invalid("amount", "That is more than the device has available."))
        }
        _ => Err(Error::invalid("device", "The owner or a parent has frozen this money.")),
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CashRecord {
    pub funding: Funding,
    pub owner_name: String,
    pub admin_name: String,
}

pub async fn cash_book(service: &Service, _admin: &Admin, cursor: Cursor) -> Result<Paged<CashRecord>> {
    let mut conn = service.read().await?;
    let query = sql!(
        "SELECT * FROM fundings WHERE recorded_by IS NOT NULL AND id < $1 ORDER BY id DESC LIMIT $2",
        cursor.before,
        cursor.rows(),
    );
    let page = cursor.page(conn.all(query, Funding::from_row).await?, |funding| funding.id);
    let people: Vec<_> = page
        .items
        .iter()
        .flat_map(|funding| funding.recorded_by.into_iter().chain([funding.owner]))
        .collect();
    let names = Names::load(&mut conn, people).await?;
    Ok(page.map(|funding| CashRecord {
        owner_name: names.full(funding.owner),
        admin_name: funding.recorded_by.map(|admin| names.full(admin)).unwrap_or_default(),
        funding,
    }))
}
