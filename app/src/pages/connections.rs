//! The merchants that may charge a wallet.

use billfold_service::{
    connections::{self, Connect, ConnectionView},
    devices::{self, DeviceView},
    partners,
};

use super::{prelude::*, rules};

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let connections = connections::list(&visit, &me).await?;
    let mut devices = devices::list(&visit, &me).await?;
    devices.retain(|device| device.restriction.is_none());
    let mut merchants = partners::directory(&visit, &me).await?;
    merchants.retain(|merchant| connections.iter().all(|connection| connection.merchant.id != merchant.id));
    let merchants: Vec<_> = merchants
        .iter()
        .map(|m| choice(m.id, format!("{} · {}", m.name, m.mcc.category().label())))
        .collect();

    let chosen = connections
        .iter()
        .find(|connection| connection.merchant.id.to_string() == visit.query().text("item"))
        .cloned();
    let name = chosen.as_ref().map(|connection| connection.merchant.name.clone()).unwrap_or_default();
    let text = "A merchant can charge your wallet only after you connect it. It never sees a card number.";
    let empty = connections.is_empty().then(|| view! { <Empty icon=lu::LuLink text><Button href=open("new")>"Connect a merchant"</Button></Empty> });
    let rows = connections.into_iter().map(row).collect_view();

    Ok(Page::new("Connections", view! { <Card>{empty}<Rows>{rows}</Rows></Card> })
        .subtitle("The merchants that may charge you.")
        .actions(view! { <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"Connect"</Button> })
        .dialog("new", "Connect a merchant", || {
            if merchants.is_empty() {
                return view! { <Empty icon=lu::LuStore text="There is no other merchant on this service yet."/> }.into_any();
            }
            let terms = terms(&devices, None);
            view! {
                <Form action=ConnectMerchant::PATH submit="Connect">
                    <Select name="merchant" label="Merchant" choices=merchants/>
                    {terms}
                    <Note>"It will see your name, and can charge this device without asking each time. Your rules still apply."</Note>
                </Form>
            }
            .into_any()
        })
        .dialog_for(chosen.as_ref(), "edit", &name, |connection| {
            let (id, terms) = (connection.merchant.id, terms(&devices, Some(connection)));
            view! {
                <Form action=ConnectMerchant::PATH submit="Save"><Hidden name="merchant" value=id/>{terms}</Form>
                <Button href=open_item("revoke", id) look=Look::Danger>"Disconnect"</Button>
            }
        })
        .dialog_for(chosen, "revoke", format!("Disconnect {name}?"), |ConnectionView { customer, .. }| {
            view! {
                <Form action=RevokeConnection::PATH submit="Disconnect" look=Look::Danger>
                    <Hidden name="customer" value=customer/>
                    <Note>"It can charge nothing new. Payments that it has already begun can still finish, and refunds still reach you."</Note>
                </Form>
            }
        }))
}

fn terms(devices: &[DeviceView], current: Option<&ConnectionView>) -> impl IntoView + use<> {
    let value =
        current.and_then(|connection| connection.device.as_ref()).map(device_value).unwrap_or_default();
    let cap = current.and_then(|connection| connection.cap.as_ref()?.terms.max_amount());
    view! {
        <Select name="device" label="Pay with" choices=devices.iter().map(device_choice).collect() value/>
        <Amount name="monthly_cap" label="Most it may take in a month (optional)" value=cap/>
    }
}

fn row(connection: ConnectionView) -> impl IntoView {
    let ConnectionView { merchant, device, cap, since, .. } = connection;
    let badge = device.is_none().then_some((Tone::Warn, "Choose a device"));
    let detail = dotted([
        Some(merchant.mcc.category().label().to_owned()),
        device.map(|device| format!("pays with {}", device.name)),
        Some(format!("since {}", Reader::current().day(since))),
    ]);
    let below = cap.map(|cap| view! { <div class="max-w-sm">{rules::meter(&cap, None)}</div> }.into_any());
    view! { <Row title=merchant.name detail href=Some(open_item("edit", merchant.id)) badge below><Icon icon=lu::LuChevronRight/></Row> }
}

#[server(endpoint = "connect_merchant", input = Json)]
async fn connect_merchant(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, (device, currency)) = (visit.consumer()?, fields.device("device")?);
    let monthly_cap = fields.optional_money("monthly_cap", currency, me.profile.locale)?;
    connections::connect(&visit, &me, Connect { merchant: fields.id("merchant")?, device, monthly_cap })
        .await?;
    Ok(Done::saying("Connection saved."))
}

#[server(endpoint = "revoke_connection", input = Json)]
async fn revoke_connection(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    connections::revoke(&visit, &visit.consumer()?, fields.id("customer")?).await?;
    Ok(Done::saying("Disconnected."))
}
