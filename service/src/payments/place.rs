//! Making a payment: gather the facts under the payer's lock, decide, and write down the result.

use billfold_domain::{
    decision::{self, Check, Decision, Facts, Verdict},
    id::{CheckoutId, DeviceId, PersonId, RawId, SubscriptionId},
    money::Money,
    payments::{Capture, Item, Progress},
    people::Address,
    rules::Origin,
    spend::{Purchase, Spend, Split},
};

use super::{Payee, Payment, means::Funding, settle};
use crate::{
    Result, approvals,
    notifications::payments::{tell_declined, tell_watchers},
    risk,
    rules::{Ruleset, waivers},
    tx::Tx,
};

pub(crate) struct Proposal {
    pub(crate) payer: PersonId,
    pub(crate) device: DeviceId,
    /// To try in turn if `device` is closed or short.
    pub(crate) backups: Vec<DeviceId>,
    pub(crate) split: Split,
    pub(crate) amount: Money,
    pub(crate) payee: Payee,
    pub(crate) payee_name: String,
    pub(crate) purchase: Option<Purchase>,
    /// Reasons for the payer to confirm it.
    pub(crate) cautions: Vec<Origin>,
    pub(crate) from_new_browser: bool,
    pub(crate) capture: Capture,
    pub(crate) description: Option<String>,
    pub(crate) items: Vec<Item>,
    pub(crate) shipping: Option<Address>,
    pub(crate) checkout: Option<CheckoutId>,
    pub(crate) subscription: Option<SubscriptionId>,
}

impl Proposal {
    /// A plain transfer, and the base of every other proposal.
    pub(crate) fn new(
        payer: PersonId,
        device: DeviceId,
        amount: Money,
        payee: Payee,
        payee_name: String,
    ) -> Self {
        Self {
            payer,
            device,
            backups: Vec::new(),
            split: Split::default(),
            amount,
            payee,
            payee_name,
            purchase: None,
            cautions: Vec::new(),
            from_new_browser: false,
            capture: Capture::Immediate,
            description: None,
            items: Vec::new(),
            shipping: None,
            checkout: None,
            subscription: None,
        }
    }

    /// Decides with the first device, then with each backup for as long as only the device is at fault.
    /// If none will do, the answer is the first device's.
    async fn decide(&self, tx: &mut Tx<'_>, id: RawId, ruleset: &Ruleset) -> Result<(Spend, Decision)> {
        let first = self.decide_with(tx, self.device, id, ruleset).await?;
        if first.1.reasons.allow_a_backup() {
            for &backup in &self.backups {
                let (spend, mut decision) = self.decide_with(tx, backup, id, ruleset).await?;
                if !decision.reasons.allow_a_backup() {
                    decision.reasons.backup_because = Some(first.1.reasons.funds);
                    return Ok((spend, decision));
                }
            }
        }
        Ok(first)
    }

    async fn decide_with(
        &self,
        tx: &mut Tx<'_>,
        device: DeviceId,
        id: RawId,
        ruleset: &Ruleset,
    ) -> Result<(Spend, Decision)> {
        let &Self { payer, split, amount, purchase, payee, .. } = self;
        let funding = Funding::read(tx, payer, device, split).await?;
        let spend =
            Spend { payer, device, device_owner: funding.owner, amount, at: id.time(), purchase, split };
        Ok((spend, decide(tx, &spend, payee, &funding, ruleset).await?))
    }
}

/// Every way of spending comes through here. A declined payment is stored too, with its reasons.
pub(crate) async fn place(tx: &mut Tx<'_>, proposal: Proposal) -> Result<Payment> {
    let further = proposal.backups.iter().copied().chain(proposal.split.parts().map(|part| part.device));
    let devices: Vec<_> = further.chain([proposal.device]).collect();
    tx.lock(&[proposal.payer], &proposal.payee.devices_with(devices.clone())).await?;
    let mut ruleset = Ruleset::load(tx, proposal.payer, &devices).await?;
    for &origin in &proposal.cautions {
        ruleset.caution(proposal.payer, origin);
    }
    // A payment is dated by its id, so that a range of ids is exactly a range of time.
    let id: RawId = tx.new_id_at(ruleset.earliest_time(tx.now()));
    ruleset.advance(tx, id.time()).await?;
    let (spend, Decision { verdict, reasons }) = proposal.decide(tx, id, &ruleset).await?;

    let Proposal {
        amount,
        payee,
        payee_name,
        capture,
        description,
        items,
        shipping,
        checkout,
        subscription,
        from_new_browser,
        ..
    } = proposal;
    let mut payment = Payment {
        id: id.into(),
        spend,
        payee,
        payee_name,
        progress: Progress::declined(amount),
        capture,
        description,
        items,
        shipping,
        checkout,
        subscription,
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
    risk::assess(tx, &payment, from_new_browser).await?;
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
    let facts =
        Facts { means: &funding.means, restricted: &funding.restricted, rules: &ruleset.rules, waivers: &[] };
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
