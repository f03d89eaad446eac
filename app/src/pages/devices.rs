//! Payment devices.

use billfold_domain::devices::Art;
use billfold_service::{
    activity, bonds, connections,
    devices::{self, DeviceView, Holding},
    rules::{self, Target},
};

use super::{activity::ActivityRows, funding, prelude::*, rules::RulesCard};

const HISTORY_ITEMS: u32 = 15;

pub(super) async fn list(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let devices = devices::list(&visit, &me).await?;
    let cards = devices.iter().cloned().map(|device| view! { <DeviceCard device/> }).collect_view();
    let actions = view! {
        <Button href=open("add-money")>"Add money"</Button>
        <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"New device"</Button>
    };
    Ok(Page::new("Devices", view! { <Grid>{cards}</Grid> })
        .subtitle("What you pay with. Each is a balance kept by this service.")
        .actions(actions)
        .dialog("add-money", "Add money", || funding::add_money_form(&visit, &devices))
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

    let mut merchants = connections::list(&visit, &me).await?;
    merchants.retain(|connection| connection.device.as_ref().is_some_and(|used| used.id == id));
    let merchants: Vec<_> = merchants
        .into_iter()
        .map(|c| view! { <Row title=c.merchant.name detail=c.merchant.mcc.category().label()/> })
        .collect();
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
                    {(!merchants.is_empty()).then(|| view! { <Card title="Merchants that use it" link=Some(("Manage", "/connections".into()))><Rows>{merchants}</Rows></Card> })}
                </Stack>
            </div>
        </Columns>
    };
    Ok(Page::new(title, body)
        .back("Devices", "/devices")
        .actions(actions)
        .dialog_for(own.as_ref(), "add-money", "Add money", |device| funding::add_money_form(&visit, std::slice::from_ref(device)))
        .dialog_for(own, "edit", "Edit device", |DeviceView { name, art, .. }| {
            view! { <Form action=RestyleDevice::PATH submit="Save"><Hidden name="device" value=id/><LookFields name art/></Form> }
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
        {device.restriction.is_none().then(|| view! { <Button href=open("add-money") look=Look::Primary>"Add money"</Button> })}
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
