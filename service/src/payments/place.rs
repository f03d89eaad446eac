//! Making a payment: gather the facts under the payer's lock, decide, and write down the result.

use billfold_domain::{
    access::{Action, Sight},
    bonds::Kind,
    decision::{self, Check, Decision, Facts, RestrictedFunds, Standing, Verdict},
    id::{DeviceId, PersonId, RawId},
    money::Money,
    payments::{Capture, Item, Progress},
    spend::{Purchase, Spend},
};

use super::{Payee, Payment, settle};
use crate::{
    Result,
    access::Access,
    approvals,
    devices::{self, Device},
    ledger,
    notifications::payments::{tell_declined, tell_watchers},
    people,
    rules::{Ruleset, waivers},
    tx::Tx,
};

pub(crate) struct Proposal {
    pub(crate) payer: PersonId,
    pub(crate) device: DeviceId,
    pub(crate) amount: Money,
    pub(crate) payee: Payee,
    pub(crate) payee_name: String,
    pub(crate) purchase: Option<Purchase>,
    pub(crate) capture: Capture,
    pub(crate) description: Option<String>,
    pub(crate) items: Vec<Item>,
}

/// The chosen device and the restricted funds that may stand in for it.
pub(super) struct Funding {
    owner: PersonId,
    pub(super) standing: Standing,
    available: Money,
    restricted: Vec<RestrictedFunds>,
}

impl Funding {
    pub(super) async fn read(tx: &mut Tx<'_>, payer: PersonId, chosen: DeviceId) -> Result<Self> {
        let (device, mut restricted) = devices::for_payment(tx, chosen, payer).await?;
        let now = tx.now();
        let access =
            if device.owner == payer { Access::own(payer) } else { Access::of(tx, payer, now).await? };
        let standing = match access.sight(Action::Spend, device.object()) {
            Sight::Nothing | Sight::Summary => Standing::NotShared,
            _ if device.frozen => Standing::Frozen,
            _ => Standing::Usable,
        };
        // A child's lunch money must not pay an employer's or a friend's bill.
        let in_the_family =
            access.bonds.iter().all(|bond| !bond.grant.lends(chosen) || bond.grant.kind == Kind::Family);
        restricted.retain(|funds| in_the_family && !funds.frozen);

        let ids: Vec<_> = restricted.iter().map(|funds| funds.id).chain([chosen]).collect();
        let balances = ledger::balances(tx, ids).await?;
        let available = |device: &Device| {
            Money::new(balances.get(&device.id).map_or(0, |b| b.available), device.currency)
        };
        // An attempt on a device that is no longer shared must not show in its owner's activity.
        let owner = if standing == Standing::NotShared { payer } else { device.owner };
        let mut funding = Self { owner, standing, available: available(&device), restricted: Vec::new() };
        for funds in restricted {
            let available = available(&funds);
            if let Some(restriction) = funds.restriction.filter(|_| available.minor > 0) {
                let zone = people::get(tx, restriction.sponsor).await?.profile.zone;
                funding.restricted.push(RestrictedFunds {
                    device: funds.id,
                    available,
                    conditions: restriction.conditions,
                    zone,
                });
            }
        }
        Ok(funding)
    }
}

/// Every way of spending comes through here. A declined payment is stored too, with its reasons.
pub(crate) async fn place(tx: &mut Tx<'_>, proposal: Proposal) -> Result<Payment> {
    let Proposal { payer, device, amount, payee, payee_name, purchase, capture, description, items } =
        proposal;
    tx.lock(&[payer], &payee.devices_with(device)).await?;
    let funding = Funding::read(tx, payer, device).await?;
    let mut ruleset = Ruleset::load(tx, payer, device).await?;

    // A payment is dated by its id, so that a range of ids is exactly a range of time.
    let id: RawId = tx.new_id_at(ruleset.earliest_time(tx.now()));
    let spend = Spend { payer, device, device_owner: funding.owner, amount, at: id.time(), purchase };
    ruleset.advance(tx, spend.at).await?;
    let Decision { verdict, reasons } = decide(tx, &spend, payee, &funding, &ruleset).await?;

    let mut payment = Payment {
        id: id.into(),
        spend,
        payee,
        payee_name,
        progress: Progress::declined(amount),
        capture,
        description,
        items,
        draws: Vec::new(),
        reasons,
        decline_code: None,
        expires_at: None,
    };
    match verdict {
        Verdict::Approve { draws } => {
            (payment.progress, payment.draws) = (Progress::approved(amount, capture), draws);
            payment.expires_at = settle::hold_ends(payment.progress, spend.at);
        }
        Verdict::Ask { draws, approvers, until } => {
            (payment.progress, payment.draws) = (Progress::awaiting_approval(amount), draws);
            payment.expires_at = Some(until);
            approvals::ask_to_pay(tx, &payment, &approvers, until).await?;
        }
        Verdict::Decline(code) => {
            payment.decline_code = Some(code);
            tell_declined(tx, &payment).await?;
        }
    }
    payment.insert(tx);
    tell_watchers(tx, &payment).await?;
    settle::follow_through(tx, &payment, Progress::declined(amount), ruleset).await?;
    Ok(payment)
}

/// Looks for waivers only if a rule stops the payment, and uses them up only if they get it through.
async fn decide(
    tx: &mut Tx<'_>,
    spend: &Spend,
    payee: Payee,
    funding: &Funding,
    ruleset: &Ruleset,
) -> Result<Decision> {
    let Funding { standing, available, ref restricted, .. } = *funding;
    let facts = Facts { standing, available, restricted, rules: &ruleset.rules, waivers: &[] };
    let decision = decision::decide(spend, &facts);
    if !decision.reasons.checks.iter().any(Check::stops) {
        return Ok(decision);
    }

    let on_offer = waivers::covering(tx, spend.payer, payee.id(), spend.amount).await?;
    let owners: Vec<_> = on_offer.iter().map(|waiver| waiver.owner).collect();
    let decision = decision::decide(spend, &Facts { waivers: &owners, ..facts });
    if !matches!(decision.verdict, Verdict::Decline(_)) {
        let used = decision.reasons.waivers();
        for waiver in on_offer {
            if used.contains(&waiver.owner) {
                waivers::use_up(tx, spend.payer, waiver).await?;
            }
        }
    }
    Ok(decision)
}
