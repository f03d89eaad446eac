//! Adding money.

use billfold_service::{
    devices::DeviceView,
    funding::{self, Status, TEST_CARDS, TopUp},
};

use super::prelude::*;

pub(super) fn add_money_form(visit: &Visit, devices: &[DeviceView]) -> AnyView {
    if !visit.is_sandbox() {
        let text = "Money reaches your wallet through whoever runs this service. Pay them, and they record it on the device that you choose.";
        return view! { <Empty icon=lu::LuBanknote text/> }.into_any();
    }
    let choices = device_choices(devices);
    let cards = TEST_CARDS
        .map(|card| view! { <li><code class="select-all">{card.number}</code> " " {card.behaviour}</li> });
    view! {
        <Form action=AddMoney::PATH submit="Continue">
            <Amount/>
            <Select name="device" label="Add to" choices/>
            <Field name="card_number" label="Test card number" value=TEST_CARDS[0].number inputmode="numeric"/>
            <ul class="text-sm text-muted">{cards}</ul>
        </Form>
    }
    .into_any()
}

#[server(endpoint = "add_money", input = Json)]
async fn add_money(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, (device, currency)) = (visit.consumer()?, fields.device("device")?);
    let amount = fields.money("amount", currency, me.profile.locale)?;
    let shown = me.profile.locale.money(amount);
    fields.confirm(format!("Add {shown} of play money from the test card?"))?;
    let top_up = TopUp { device, amount, card_number: fields.secret("card_number") };
    Ok(Done::saying(match funding::top_up(&visit, &me, top_up, &fields.once()?).await? {
        Status::Completed => format!("{shown} added."),
        _ => {
            format!("The card has not answered yet. {shown} will be added if it approves.")
        }
    }))
}
