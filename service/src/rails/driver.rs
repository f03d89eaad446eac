//! Making the calls that bring charges into line, and recording what comes back.
//!
//! A request, a job and a webhook may all do this for one charge at once. Each step is safe to repeat,
//! and an answer is recorded only if the charge still stands as it did when the call was made.

use std::collections::VecDeque;

use billfold_domain::{
    id::{CardChargeId, PaymentId},
    rails::{Standing, State, Step},
};

use super::{Kind, charges::Charge, sandbox};
use crate::{
    Error, Result, Service, devices,
    notifications::{About, Topic, notify},
    payments::{Open, Payment},
    tx::Tx,
};

/// Enough for a card and each of its backups to be opened, refused and released.
const STEPS_MAX: usize = 24;

/// Takes every step that is due, for these charges and any that follow from them.
pub(crate) async fn catch_up(service: &Service, charges: Vec<CardChargeId>) -> Result<()> {
    let (mut queue, mut outcome) = (VecDeque::from(charges), Ok(()));
    for _ in 0..STEPS_MAX {
        let Some(id) = queue.pop_front() else { break };
        queue.retain(|&other| other != id);
        match advance(service, id, None).await {
            Ok(more) => queue.extend(more),
            Err(error) => outcome = Err(error),
        }
    }
    outcome
}

/// For a request, whose own work is done whatever the rail says.
pub(crate) async fn try_catching_up(service: &Service, charges: Vec<CardChargeId>) {
    if let Err(error) = catch_up(service, charges).await {
        tracing::warn!(%error, "a card charge is left to its job");
    }
}

/// Unless the payment has stopped waiting for its bank.
pub(crate) async fn try_catching_up_with(service: &Service, payment: PaymentId) {
    let charges = async {
        let mut conn = service.read().await?;
        match Payment::get(&mut conn, payment).await?.awaits_bank() {
            Some(id) => Charge::of(&mut conn, id).await,
            None => Ok(Vec::new()),
        }
    };
    try_catching_up(service, charges.await.unwrap_or_default().iter().map(|charge| charge.id).collect())
        .await;
}

/// Asks the rail how a charge stands, as something may have happened there.
pub(super) async fn look_again(service: &Service, id: CardChargeId) -> Result<()> {
    try_catching_up(service, advance(service, id, Some(Step::Look)).await?).await;
    Ok(())
}

/// Takes one step, and returns the charges that then have another to take.
async fn advance(service: &Service, id: CardChargeId, step: Option<Step>) -> Result<Vec<CardChargeId>> {
    let mut conn = service.read().await?;
    let charge = Charge::get(&mut conn, id).await?;
    let wanted = charge.wanted(&Payment::get(&mut conn, charge.payment).await?);
    let token = devices::get(&mut conn, charge.device).await?.card_token;
    drop(conn);

    let Some(step) = step.or(charge.standing.next_step(wanted)) else { return Ok(Vec::new()) };
    let (standing, rail_id) = match (step, charge.rail, &charge.rail_id, token) {
        (Step::Lost, ..) => {
            return Err(Error::internal(format!(
                "the hold for {} ended before it was captured, so the card has not paid",
                charge.payment
            )));
        }
        // The card was removed before its bank was asked.
        (Step::Open | Step::Hold, Kind::Sandbox, _, None) | (Step::Open, _, _, None) => {
            (Standing::at(State::Refused), None)
        }
        (_, Kind::Sandbox, _, token) => {
            (sandbox::take(step, charge.standing, &token.unwrap_or_default()), None)
        }
        (Step::Open, Kind::Stripe, _, Some(token)) => {
            let intent = service.stripe()?.open(&charge, &token, wanted.amount).await?;
            (Standing::at(if intent.is_some() { State::Opened } else { State::Refused }), intent)
        }
        (_, Kind::Stripe, Some(intent), _) => (service.stripe()?.take(step, &charge, intent).await?, None),
        (_, Kind::Stripe, None, _) => (Standing::at(State::Released), None),
    };
    if standing == charge.standing && step != Step::Look {
        return Err(Error::unavailable(format!(
            "the rail did not carry out {step:?} for {}",
            charge.payment
        )));
    }
    record(service, &charge, standing, rail_id).await
}

/// `seen` is the charge as it was before the call.
pub(super) async fn record(
    service: &Service,
    seen: &Charge,
    standing: Standing,
    rail_id: Option<String>,
) -> Result<Vec<CardChargeId>> {
    let mut tx = service.begin().await?;
    let payment = Payment::get(&mut tx, seen.payment).await?;
    let open = Open::lock(&mut tx, &payment).await?;
    let mut charge = Charge::get(&mut tx, seen.id).await?;
    let is_news = charge.standing == seen.standing && standing != seen.standing;
    if is_news {
        charge.standing = standing;
        tx.defer(sql!(
            "UPDATE card_charges SET state = $2, taken = $3, given_back = $4, rail_id = COALESCE(rail_id,
                 $5) WHERE id = $1",
            charge.id,
            standing.state,
            standing.taken,
            standing.given_back,
            rail_id,
        ));
        tx.touch([charge.owner]);
    }
    charge.pursue(&mut tx, &open.payment).await?;
    if is_news && charge.wanted(&open.payment).held().minor > 0 {
        Box::pin(tell_payment(&mut tx, &charge, open)).await?;
    }
    tx.commit_alone().await
}

async fn tell_payment(tx: &mut Tx<'_>, charge: &Charge, open: Open) -> Result<()> {
    let payment = &open.payment;
    match charge.standing.state {
        State::Unopened | State::Opened => Ok(()),
        State::NeedsPerson => {
            notify(tx, charge.owner, Topic::Approvals, About::Approvals, |locale| {
                format!("Your bank wants you to confirm {} within a day.", payment.amount_and_payee(locale))
            })
            .await
        }
        State::Refused | State::Released => open.bank_refused(tx).await,
        State::Held | State::Taken => {
            let is_ready = |each: &Charge| {
                each.wanted(payment).held().minor == 0
                    || matches!(each.standing.state, State::Held | State::Taken)
            };
            if payment.awaits_bank().is_some() && Charge::of(tx, payment.id).await?.iter().all(is_ready) {
                open.bank_agreed(tx).await?;
            }
            Ok(())
        }
    }
}
