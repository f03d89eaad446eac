//! A charge as a `PaymentIntent`.
//!
//! It is made unconfirmed and its id is stored before it is confirmed. An intent can be paid only once, so
//! no retry charges twice, even after Stripe has forgotten the idempotency key.

use billfold_domain::{
    money::Money,
    rails::{Standing, State, Step},
};
use serde::Deserialize;

use super::{BrowserKeys, Fault, Stripe, cards::parts_of};
use crate::{Error, Result, rails::charges::Charge};

const REFUND_PAGES_MAX: usize = 20;

#[derive(Deserialize)]
struct Intent {
    id: String,
    status: String,
    amount_received: i64,
    client_secret: String,
    last_payment_error: Option<Fault>,
}

impl Intent {
    fn standing(&self) -> Result<Standing> {
        let wants_person = |fault: &Fault| {
            [&fault.code, &fault.decline_code]
                .iter()
                .any(|code| code.as_deref() == Some("authentication_required"))
        };
        let state = match self.status.as_str() {
            "requires_confirmation" => State::Opened,
            "requires_action" => State::NeedsPerson,
            "requires_payment_method" if self.last_payment_error.as_ref().is_some_and(wants_person) => {
                State::NeedsPerson
            }
            "requires_payment_method" => State::Refused,
            "requires_capture" => State::Held,
            "succeeded" => State::Taken,
            "canceled" => State::Released,
            other => return Err(Error::unavailable(format!("{} is {other} at Stripe", self.id))),
        };
        Ok(Standing { taken: self.amount_received, ..Standing::at(state) })
    }
}

#[derive(Deserialize)]
struct Refunds {
    data: Vec<Refund>,
    has_more: bool,
}

#[derive(Deserialize)]
struct Refund {
    id: String,
    amount: i64,
    status: Option<String>,
}

impl Stripe {
    /// The intent's id, or `None` if Stripe will not charge this amount or this card.
    pub(in crate::rails) async fn open(
        &self,
        charge: &Charge,
        token: &str,
        amount: Money,
    ) -> Result<Option<String>> {
        let (customer, card) = parts_of(token);
        let form = [
            ("amount", &*amount.minor.to_string()),
            ("currency", &amount.currency.code().to_ascii_lowercase()),
            ("customer", customer),
            ("payment_method", card),
            ("payment_method_types[]", "card"),
            ("capture_method", "manual"),
            ("metadata[billfold_payment]", &charge.payment.to_string()),
        ];
        let answer = self.post::<Intent>("payment_intents", &format!("{}-open", charge.id), &form).await?;
        Ok(answer
            .inspect_err(|fault| tracing::warn!(?fault, "Stripe would not open a charge"))
            .ok()
            .map(|intent| intent.id))
    }

    pub(in crate::rails) async fn take(&self, step: Step, charge: &Charge, intent: &str) -> Result<Standing> {
        let path = format!("payment_intents/{intent}");
        let (verb, field) = match step {
            Step::Hold => ("confirm", Some(("off_session", "true".to_owned()))),
            Step::Take(minor) => ("capture", Some(("amount_to_capture", minor.to_string()))),
            Step::Release => ("cancel", None),
            Step::GiveBack(total) => {
                return Ok(Standing {
                    given_back: self.refund(charge, intent, total).await?,
                    ..charge.standing
                });
            }
            Step::Open | Step::Look | Step::Lost => return self.get::<Intent>(&path).await?.standing(),
        };
        let form: Vec<_> = field.iter().map(|(name, value)| (*name, value.as_str())).collect();
        let key = format!("{}-{verb}-{}", charge.id, form.first().map_or("", |field| field.1));
        let was_refused = match self.post::<Intent>(&format!("{path}/{verb}"), &key, &form).await {
            Ok(Ok(intent)) => return intent.standing(),
            answer => answer.is_ok(),
        };
        // A decline, a repeat and a lost answer all leave their mark on the intent.
        Ok(match self.get::<Intent>(&path).await?.standing()? {
            standing if standing.state == State::Opened && step == Step::Hold && was_refused => {
                Standing::at(State::Refused)
            }
            standing => standing,
        })
    }

    /// Refunds what Stripe's own list lacks of `total`, and returns how much has then been refunded.
    async fn refund(&self, charge: &Charge, intent: &str, total: i64) -> Result<i64> {
        let refunds = self.refunds(intent).await?;
        let has_failed = |refund: &Refund| matches!(refund.status.as_deref(), Some("failed" | "canceled"));
        if refunds.iter().any(has_failed) {
            return Err(Error::internal(format!(
                "a refund of {intent} has failed at Stripe, so the cardholder must be repaid by hand"
            )));
        }
        let done: i64 = refunds.iter().map(|refund| refund.amount).sum();
        if done >= total {
            return Ok(done);
        }
        // Two that start from the same list share a key, so Stripe carries out only one.
        let (key, amount) = (format!("{}-refund-{}", charge.id, refunds.len()), (total - done).to_string());
        let made =
            self.post::<Refund>("refunds", &key, &[("payment_intent", intent), ("amount", &amount)]).await?;
        Ok(done + made.map_err(|fault| fault.unexpected("refunds"))?.amount)
    }

    async fn refunds(&self, intent: &str) -> Result<Vec<Refund>> {
        let mut all = Vec::<Refund>::new();
        for _ in 0..REFUND_PAGES_MAX {
            let after = all.last().map(|last| format!("&starting_after={}", last.id)).unwrap_or_default();
            let page: Refunds =
                self.get(&format!("refunds?payment_intent={intent}&limit=100{after}")).await?;
            all.extend(page.data);
            if !page.has_more {
                return Ok(all);
            }
        }
        Err(Error::internal(format!("{intent} has too many refunds to count")))
    }

    /// What the cardholder's browser needs to confirm the intent with their bank.
    pub(in crate::rails) async fn challenge(
        &self,
        intent: &str,
        token: &str,
    ) -> Result<(BrowserKeys, String)> {
        let intent: Intent = self.get(&format!("payment_intents/{intent}")).await?;
        Ok((self.browser_keys(intent.client_secret), parts_of(token).1.to_owned()))
    }
}
