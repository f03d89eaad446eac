//! Payment devices, as cards and as choices.

use billfold_domain::{devices::Art, rules::words::listed};
use billfold_service::devices::{DeviceView, Holding};
use icondata_lu::{LuLock, LuSnowflake};
use leptos::prelude::*;

use super::{Choice, Icon, Reader, choice};

/// What `Fields::device` reads back.
pub(crate) fn device_value(device: &DeviceView) -> String {
    format!("{}.{}", device.id, device.currency)
}

/// What tells a device from the others: whose it is, its balance or its expiry.
pub(crate) fn device_detail(device: &DeviceView) -> String {
    let reader = Reader::current();
    match (&device.holding, &device.card) {
        (_, Some(card)) if card.expiry.has_passed(reader.now) => format!("expired {}", card.expiry),
        (Holding::Borrowed { from }, _) => format!("shared by {from}, {}", device.currency),
        (_, Some(card)) => format!("expires {}, {}", card.expiry, device.currency),
        (_, None) => {
            device.available().map_or_else(|| device.currency.to_string(), |money| reader.money(money))
        }
    }
}

pub(crate) fn device_choice(device: &DeviceView) -> Choice {
    choice(device_value(device), format!("{} ({})", device.name, device_detail(device)))
}

/// The viewer's own devices that money can be moved from.
pub(crate) fn device_choices(devices: &[DeviceView]) -> Vec<Choice> {
    devices
        .iter()
        .filter(|device| device.is_own() && device.restriction.is_none() && device.card.is_none())
        .map(device_choice)
        .collect()
}

#[component]
pub(crate) fn DeviceCard(device: DeviceView, #[prop(default = true)] linked: bool) -> impl IntoView {
    let reader = Reader::current();
    let art = match device.art {
        _ if device.frozen => "art-slate",
        Art::Teal => "art-teal",
        Art::Indigo => "art-indigo",
        Art::Plum => "art-plum",
        Art::Ember => "art-ember",
        Art::Slate => "art-slate",
    };
    let (icon, backing) = match (device.frozen, &device.restriction) {
        (true, _) => (Some(LuSnowflake), "Frozen"),
        (false, Some(_)) => (Some(LuLock), "Restricted"),
        (false, None) => match &device.card {
            Some(card) if card.expiry.has_passed(reader.now) => (None, "Expired test card"),
            Some(_) => (None, "Test card"),
            None => (None, "Billfold balance"),
        },
    };
    let footer = match (&device.restriction, &device.holding) {
        (Some(only), _) => format!("Only {}", only.phrase(reader.locale)),
        (_, Holding::Own { lent_to }) if lent_to.is_empty() => "Only you".to_owned(),
        (_, Holding::Own { lent_to }) => format!("Shared with {}", listed(lent_to.iter().cloned(), "and")),
        (_, Holding::Borrowed { from }) => format!("Shared by {from}"),
        (_, Holding::Childs { name, .. }) => format!("{name}’s own"),
    };
    let hidden =
        device.card.as_ref().map_or_else(|| "••••••".to_owned(), |card| format!("•••• {}", card.last_four));
    let figure = device.available().map_or(hidden, |available| reader.money(available));
    let corner = device
        .card
        .as_ref()
        .map_or_else(|| device.currency.to_string(), |card| format!("{} · {}", card.expiry, device.currency));
    let held = device
        .held()
        .filter(|held| held.minor > 0)
        .map(|held| view! { <p class="text-sm">{reader.money(held)} " on hold"</p> });
    let name = match device.name {
        name if linked => view! { <a href=format!("/devices/{}", device.id) class="before:absolute before:inset-0 hover:underline">{name}</a> }.into_any(),
        name => name.into_any(),
    };
    view! {
        <div class=format!("relative flex min-h-48 min-w-0 flex-col justify-between gap-4 rounded-2xl p-5 text-white {art}")>
            <div class="flex items-start justify-between gap-3">
                <p class="font-bold">{name}</p>
                <p class="flex shrink-0 items-center gap-1.5 text-sm">{icon.map(|icon| view! { <Icon icon/> })} {backing}</p>
            </div>
            <div><p class="text-3xl font-semibold tracking-tight tabular-nums">{figure}</p>{held}</div>
            <div class="flex items-end justify-between gap-3 text-sm">
                <p>{footer}</p>
                <p class="shrink-0">{corner}</p>
            </div>
        </div>
    }
}
