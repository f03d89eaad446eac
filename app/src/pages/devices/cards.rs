//! Adding an outside card: a test one by its number, or a real one through Stripe.

use billfold_domain::{devices::Expiry, id::CardSetupId, money::Currency};
use billfold_service::{
    devices::{self, NewCard},
    rails::{
        self,
        sandbox::{CAUTIOUS_CARD, TEST_CARDS},
    },
};

use crate::pages::{
    prelude::*,
    rails::{returning_to_checkout, stripe_step},
};

#[component]
pub(in crate::pages) fn CardFields() -> impl IntoView {
    let [first, second, third] = [TEST_CARDS[0], TEST_CARDS[1], CAUTIOUS_CARD]
        .map(|card| format!("{} {}", card.number, card.behaviour));
    view! {
        <Field
            name="card_number"
            label="Test card number"
            inputmode="numeric"
            hint=format!("{first}, {second} and {third}.")
        />
        <Field name="expiry" label="Expiry (MM/YY)" />
    }
}

pub(in crate::pages) fn card_from(fields: &Fields) -> Result<NewCard, Failure> {
    Ok(NewCard { number: fields.secret("card_number"), expiry: Expiry::parse(fields.text("expiry"))? })
}

/// A sandbox with Stripe's test keys uses Stripe, so that it behaves as the live service would.
pub(super) fn forms(visit: &Visit, currency: Currency) -> AnyView {
    let currency = move || view! { <Select name="currency" label="Currency" choices=currency_choices() value=currency.to_string() /> };
    if visit.has_stripe() {
        view! {
            <Form action=BeginCardSetup::PATH submit="Continue">
                <Note>
                    "You give the card to Stripe on the next page. This service never sees its number."
                </Note>
                {currency()}
            </Form>
        }
        .into_any()
    } else {
        view! {
            <Form action=AddCard::PATH submit="Add card">
                <CardFields />
                {currency()}
            </Form>
        }
        .into_any()
    }
}

pub(in crate::pages) async fn setup_page(visit: Visit) -> Result<Page, Failure> {
    let id: CardSetupId = visit.id()?;
    let keys = rails::setup(&visit, &visit.consumer()?, id).await?;
    let (origins, stripe) = stripe_step(keys, None);
    let body = view! {
        <Narrow>
            <Card>
                <Form action=FinishCardSetup::PATH>
                    <Hidden name="setup" value=id />
                    <Note>
                        "Saving the card lets this service charge it for the payments, bills and top-ups that you choose it for, also while you are away, until you remove it."
                    </Note>
                    {stripe}
                </Form>
            </Card>
        </Narrow>
    };
    Ok(Page::new("Add a card", body)
        .subtitle("The number goes straight to Stripe.")
        .back("Back", visit.next().unwrap_or("/devices"))
        .trusting(origins))
}

#[server(endpoint = "add_card", input = Json)]
async fn add_card(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    devices::add_card(&visit, &me, &card_from(&fields)?, fields.parse("currency")?).await?;
    Ok(Done::saying("Card added."))
}

#[server(endpoint = "begin_card_setup", input = Json)]
pub(in crate::pages) async fn begin_card_setup(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let id = rails::begin_setup(&visit, &visit.consumer()?, fields.parse("currency")?).await?;
    Ok(Done::default().at(returning_to_checkout(&visit, format!("/card-setups/{id}"))))
}

#[server(endpoint = "finish_card_setup", input = Json)]
async fn finish_card_setup(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let device = rails::finish_setup(&visit, &visit.consumer()?, fields.id("setup")?).await?;
    Ok(Done::saying("Card added.")
        .at(visit.next().map_or_else(|| format!("/devices/{device}"), str::to_owned)))
}
