//! When a card's bank wants its holder to confirm a payment.

use billfold_domain::id::PaymentId;
use billfold_service::{
    approvals::Answer,
    rails::{self, BrowserKeys, Challenge, Waiting},
};
use secrecy::ExposeSecret;

use super::prelude::*;
use crate::islands::StripeCard;

/// An address that leads back here afterwards, if this is a checkout.
pub(super) fn returning_to_checkout(visit: &Visit, path: String) -> String {
    if visit.path().starts_with("/checkout/") { format!("{path}?next={}", visit.path()) } else { path }
}

/// The sources that the page must trust, and what goes in its form.
pub(super) fn stripe_step(keys: BrowserKeys, saved_card: Option<String>) -> (String, impl IntoView) {
    let BrowserKeys { script, origins, publishable_key, client_secret, .. } = keys;
    let client_secret = client_secret.expose_secret().to_owned();
    let step = view! {
        <script src=script></script>
        <StripeCard publishable_key client_secret saved_card />
        <noscript>"This step needs JavaScript, as your browser talks to Stripe directly."</noscript>
    };
    (origins, step)
}

fn what(waiting: &Waiting) -> String {
    format!("{} to {}", Reader::current().money(waiting.amount), waiting.payee_name)
}

pub(super) fn callout(waiting: Waiting) -> AnyView {
    let href = returning_to_checkout(&Visit::current(), format!("/bank/{}", waiting.id));
    view! {
        <Callout
            tone=Tone::Warn
            icon=lu::LuLandmark
            title=format!("Your bank wants you to confirm {}", what(&waiting))
            detail="Nothing is paid until you do."
        >
            <Button href look=Look::Primary>
                "Confirm"
            </Button>
        </Callout>
    }
    .into_any()
}

fn afterwards(visit: &Visit, payment: PaymentId) -> String {
    visit.next().map_or_else(|| format!("/activity/{payment}"), str::to_owned)
}

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let (subtitle, origins, step) = match rails::challenge(&visit, &visit.consumer()?, visit.id()?).await? {
        Challenge::Over(payment) => return Err(Failure::Elsewhere(afterwards(&visit, payment))),
        Challenge::Sandbox(waiting) => {
            let with = |answer: Answer| {
                vec![("charge", waiting.id.to_string()), ("answer", answer.name().to_owned())]
            };
            let (no, yes) = (with(Answer::Decline), with(Answer::Approve));
            let step = view! {
                <Note>"This page stands in for the test card’s bank."</Note>
                <Buttons>
                    <Press action=AnswerBank::PATH with=no>
                        "Refuse"
                    </Press>
                    <Press action=AnswerBank::PATH with=yes look=Look::Primary>
                        "Confirm"
                    </Press>
                </Buttons>
            };
            (what(&waiting), String::new(), step.into_any())
        }
        Challenge::Stripe(waiting, keys, card) => {
            let ((origins, stripe), id) = (stripe_step(keys, Some(card)), waiting.id);
            let step = view! {
                <Form action=AnswerBank::PATH>
                    <Hidden name="charge" value=id />
                    <Note>"Your bank will check that it is you, in a window of its own."</Note>
                    {stripe}
                </Form>
            };
            (what(&waiting), origins, step.into_any())
        }
    };
    let page = Page::new(
        "Confirm with your bank",
        view! {
            <Narrow>
                <Card>{step}</Card>
            </Narrow>
        },
    )
    .subtitle(subtitle)
    .trusting(origins);
    Ok(if visit.next().is_some() { page.on_the_way_out() } else { page })
}

/// Only the sandbox's bank takes an answer from here. Stripe is asked what the real one said.
#[server(endpoint = "answer_bank", input = Json)]
async fn answer_bank(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, charge) = (visit.consumer()?, fields.id("charge")?);
    let payment = match fields.optional("answer", Fields::choice)? {
        Some(answer) => rails::answer_in_sandbox(&visit, &me, charge, answer).await?,
        None => rails::check_again(&visit, &me, charge).await?,
    };
    Ok(Done::default().at(afterwards(&visit, payment)))
}
