//! Moving money between one's own devices.

use billfold_domain::{id::DeviceId, input::Invalid};
use billfold_service::{
    devices::{self, DeviceView},
    moves::{self, Move},
};

use crate::pages::{activity::outcome, prelude::*};

/// The viewer's balances and cards.
pub(in crate::pages) fn is_source(device: &DeviceView) -> bool {
    device.is_own() && device.restriction.is_none() && device.backing.is_cash()
}

pub(super) fn form(devices: &[DeviceView]) -> AnyView {
    let is_overpaid = |device: &DeviceView| device.owed().is_some_and(|owed| owed.minor < 0);
    let sources: Vec<_> =
        devices.iter().filter(|device| is_source(device) || is_overpaid(device)).map(device_choice).collect();
    if sources.len() < 2 {
        let text = "With a second device, you can set money aside or hold another currency.";
        return view! {
            <Empty icon=lu::LuWallet text>
                <Button href="/devices?open=new">"New device"</Button>
            </Empty>
        }
        .into_any();
    }
    let targets = device_choices(devices);
    let value = targets.get(1).map(|second| second.0.clone()).unwrap_or_default();
    view! {
        <Form action=MoveMoney::PATH submit="Continue">
            <Select name="from" label="From" choices=sources />
            <Select
                name="to"
                label="To"
                choices=targets
                value
                hint="For another currency, you see the rate before anything moves."
            />
            <Amount />
        </Form>
    }
    .into_any()
}

/// The question states what will arrive, so a rate that changes makes it a new question.
pub(in crate::pages) async fn confirm_and_move(
    visit: &Visit,
    fields: &Fields,
    to: DeviceId,
) -> Result<Done, Failure> {
    let (me, (from, currency)) = (visit.consumer()?, fields.device("from")?);
    let (source, target, locale) =
        (devices::view(visit, &me, from).await?, devices::view(visit, &me, to).await?, me.profile.locale);
    let amount = fields.money("amount", currency, locale)?;
    if from == to {
        return Err(Invalid::new("to", "Choose another of your balances.").into());
    }
    let quote =
        if target.currency == currency { None } else { Some(moves::quote(visit, &me, amount, to).await?) };
    let (shown, route) = (locale.money(amount), format!("from {} to {}", source.name, target.name));
    fields.confirm(match quote {
        None => format!("Move {shown} {route}?"),
        Some((rate, bought)) => format!(
            "Convert {shown} {route}? You get {}, at {} {} for 1 {}.",
            locale.money(bought),
            rate.number(),
            rate.to,
            rate.from
        ),
    })?;
    let quoted = quote.map(|(_, bought)| bought);
    let sent = moves::between(visit, &me, Move { from, to, amount, quoted }, &fields.once()?).await;
    outcome::after(
        visit,
        sent,
        Done::saying(format!("{} added to {}.", locale.money(quoted.unwrap_or(amount)), target.name)),
    )
    .await
}

#[server(endpoint = "move_money", input = Json)]
async fn move_money(fields: Fields) -> Result<Done, Failure> {
    confirm_and_move(&Visit::current(), &fields, fields.device("to")?.0).await
}
