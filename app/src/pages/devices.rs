//! Payment devices.

use billfold_domain::devices::{Art, Expiry};
use billfold_service::{
    activity, bonds,
    devices::{self, DeviceView, Holding, NewCard},
    funding::TEST_CARDS,
    rules::{self, Target},
};

use super::{
    activity::ActivityRows,
    funding,
    prelude::*,
    references::{Wallet, heir_field, held_by},
    rules::RulesCard,
};

const HISTORY_ITEMS: u32 = 15;

pub(super) async fn list(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let devices = devices::list(&visit, &me).await?;
    let cards = devices.iter().cloned().map(|device| view! { <DeviceCard device/> }).collect_view();
    let actions = view! {
        <Button href=open("add-money")>"Add money"</Button>
        {visit.is_sandbox().then(|| open("card")).map(|href| view! { <Button href>"Add a card"</Button> })}
        <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"New device"</Button>
    };
    Ok(Page::new("Devices", view! { <Grid>{cards}</Grid> })
        .subtitle("What you pay with.")
        .actions(actions)
        .dialog("add-money", "Add money", || funding::add_money_form(&visit, &devices))
        .dialog_for(visit.is_sandbox().then_some(me.profile.currency.to_string()), "card", "Add a test card", |value| {
    view! { <Form action=AddCard::PATH submit="Add card"><CardFields/><Select name="currency" label="Currency" choices=currency_choices() value/></Form> }
})
.dialog("new", "New device", || {
            let currency = me.profile.currency.to_string();
            view! {
                <Form action=CreateDevice::PATH submit="Create device">
                    <LookFields name=String::new() art=Art::Indigo/>
                    <Select name="currency" label="Currency" choices=currency_choices() value=currency hint="This cannot be changed later."/>
                </Form>
            }
        }))
}

#[component]
pub(super) fn CardFields() -> impl IntoView {
    let hint = format!(
        "{} {} and {} {}.",
        TEST_CARDS[0].number, TEST_CARDS[0].behaviour, TEST_CARDS[1].number, TEST_CARDS[1].behaviour
    );
    view! {
        <Field name="card_number" label="Test card number" inputmode="numeric" hint/>
        <Field name="expiry" label="Expiry (MM/YY)"/>
    }
}

pub(super) fn card_from(fields: &Fields) -> Result<NewCard, Failure> {
    Ok(NewCard { number: fields.secret("card_number"), expiry: Expiry::parse(fields.text("expiry"))? })
}

#[component]
fn LookFields(name: String, art: Art) -> impl IntoView {
    view! {
        <Field name="name" label="Name" value=name hint="Such as Holiday or Groceries."/>
        <Radios name="art" label="Colour" choices=choices(Art::label) value=art.name()/>
    }
}

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let device = devices::view(&visit, &me, visit.id()?).await?;
    let items = activity::of_device(&visit, &me, device.id, HISTORY_ITEMS).await?;
    let (id, is_free) = (device.id, device.restriction.is_none());

    let wallet = Wallet::load(&visit, &me).await?;
    let used: Vec<_> = wallet
        .references
        .iter()
        .filter(|each| each.target.route().is_some_and(|route| route.devices().any(|used| used == id)))
        .collect();
    let merchants: Vec<_> = used
        .iter()
        .map(|each| (each.name.clone(), held_by(&each.holders)))
        .map(|(title, detail)| view! { <Row title detail icon=Some(lu::LuTag)/> })
        .collect();
    let heirs = wallet
        .devices
        .iter()
        .filter(|other| other.id != id && other.currency == device.currency)
        .map(device_choice);
    let heir = heir_field(
        used.into_iter(),
        heirs.chain([choice("", "Their backups, or else take them back")]).collect(),
    );
    let rules = match device.holding {
        Holding::Own { .. } if is_free => {
            Some((rules::list(&visit, &me, Some(id)).await?, Target::Device(id)))
        }
        Holding::Childs { child, .. } if is_free => {
            let bond = bonds::list(&visit, &me)
                .await?
                .into_iter()
                .find(|bond| bond.other == Some(child))
                .ok_or(Failure::NotFound)?;
            Some((
                bond.rules.into_iter().filter(|rule| rule.is_on(id)).collect(),
                Target::Bond(bond.id, Some(id)),
            ))
        }
        _ => None,
    };

    let own = device.is_own().then(|| device.clone());
    let (title, actions) = (device.name.clone(), own.as_ref().map(actions));
    let body = view! {
        <Columns>
            <Stack><Card title="Recent activity"><ActivityRows items/></Card></Stack>
            <div class="order-first md:order-none">
                <Stack>
                    <DeviceCard device=device.clone() linked=false/>
                    {(!is_free).then(|| view! { <Note>"This money pays first, by itself, wherever it applies."</Note> })}
                    {rules.map(|(rules, target)| view! { <RulesCard title="Rules on this device" rules target=Some(target)/> })}
                    {(!merchants.is_empty()).then(|| view! { <Card title="References that use it" link=Some(("Manage", "/references".into()))><Rows>{merchants}</Rows></Card> })}
                </Stack>
            </div>
        </Columns>
    };
    Ok(Page::new(title, body)
        .back("Devices", "/devices")
        .actions(actions)
        .dialog_for(own.as_ref(), "add-money", "Add money", |device| funding::add_money_form(&visit, std::slice::from_ref(device)))
        .dialog_for(own.clone(), "edit", "Edit device", |DeviceView { name, art, .. }| {
            view! {
                <Form action=RestyleDevice::PATH submit="Save"><Hidden name="device" value=id/><LookFields name art/></Form>
                <Button href=open("remove") look=Look::Danger>"Remove"</Button>
            }
        })
        .dialog_for(own, "remove", "Remove this device?", |_| {
            view! {
                <Form action=RemoveDevice::PATH submit="Remove" look=Look::Danger>
                    <Hidden name="device" value=id/>
                    <Note>"It pays for nothing more, for you or anyone you share it with. Its history stays, and a late refund still reaches you."</Note>
                    {heir()}
                </Form>
            }
        }))
}

fn actions(device: &DeviceView) -> impl IntoView + use<> {
    let with = vec![
        ("device", device.id.to_string()),
        ("frozen", if device.frozen { "" } else { "yes" }.to_owned()),
    ];
    let label = if device.frozen { "Unfreeze" } else { "Freeze" };
    view! {
        <Button href=open("edit")>"Edit"</Button>
        <Press action=FreezeDevice::PATH with>{label}</Press>
        {(device.restriction.is_none() && device.card.is_none()).then(|| view! { <Button href=open("add-money") look=Look::Primary>"Add money"</Button> })}
    }
}

#[server(endpoint = "create_device", input = Json)]
async fn create_device(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let id = devices::create(
        &visit,
        &visit.consumer()?,
        fields.text("name"),
        fields.choice("art")?,
        fields.parse("currency")?,
    )
    .await?;
    Ok(Done::saying("Device created.").at(format!("/devices/{id}")))
}

#[server(endpoint = "restyle_device", input = Json)]
async fn restyle_device(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    devices::restyle(
        &visit,
        &visit.consumer()?,
        fields.id("device")?,
        fields.text("name"),
        fields.choice("art")?,
    )
    .await?;
    Ok(Done::saying("Saved."))
}

#[server(endpoint = "freeze_device", input = Json)]
async fn freeze_device(fields: Fields) -> Result<Done, Failure> {
    let (visit, frozen) = (Visit::current(), fields.has("frozen"));
    devices::set_frozen(&visit, &visit.consumer()?, fields.id("device")?, frozen).await?;
    Ok(Done::saying(if frozen {
        "Frozen. It pays for nothing new until you unfreeze it."
    } else {
        "It can pay again."
    }))
}

#[server(endpoint = "add_card", input = Json)]
async fn add_card(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    devices::add_card(&visit, &me, &card_from(&fields)?, fields.parse("currency")?).await?;
    Ok(Done::saying("Card added."))
}

#[server(endpoint = "remove_device", input = Json)]
async fn remove_device(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, heir) = (visit.consumer()?, fields.optional("heir", Fields::device)?);
    devices::remove(&visit, &me, fields.id("device")?, heir.map(|(heir, _)| heir)).await?;
    Ok(Done::saying("Device removed.").at("/devices"))
}
