//! The merchants that may read or charge a wallet.

use billfold_domain::{
    connections::{Scope, Sharing},
    input::Invalid,
    locale::Locale,
    rules::words::listed,
};
use billfold_service::{
    Consumer,
    connections::{self, Charging, Connect, ConnectionView},
    devices, partners,
    people::addresses,
};

use super::{prelude::*, rules};

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let (connections, choices) = (connections::list(&visit, &me).await?, Choices::load(&visit, &me).await?);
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
    let text = "A merchant can reach your wallet only after you connect it. It never sees a card number.";
    let empty = connections.is_empty().then(|| view! { <Empty icon=lu::LuLink text><Button href=open("new")>"Connect a merchant"</Button></Empty> });
    let rows = connections.into_iter().map(row).collect_view();
    let suggested = Sharing { profile: true, ..Sharing::default() };

    Ok(Page::new("Connections", view! { <Card>{empty}<Rows>{rows}</Rows></Card> })
        .subtitle("What each merchant may see and charge. A change applies to its very next request.")
        .actions(view! { <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"Connect"</Button> })
        .dialog("new", "Connect a merchant", || {
            if merchants.is_empty() {
                return view! { <Empty icon=lu::LuStore text="There is no other merchant on this service yet."/> }.into_any();
            }
            let fields = choices.fields(Scope::ALL, None, suggested);
            view! { <Form action=ConnectMerchant::PATH submit="Connect"><Select name="merchant" label="Merchant" choices=merchants/>{fields()}</Form> }.into_any()
        })
        .dialog_for(chosen.as_ref(), "edit", &name, |connection| {
            let (id, fields) = (connection.merchant.id, choices.fields(Scope::ALL, Some(connection), suggested));
            view! {
                <Form action=ConnectMerchant::PATH submit="Save"><Hidden name="merchant" value=id/>{fields()}</Form>
                <Button href=open_item("revoke", id) look=Look::Danger>"Disconnect"</Button>
            }
        })
        .dialog_for(chosen, "revoke", format!("Disconnect {name}?"), |ConnectionView { customer, .. }| {
            view! {
                <Form action=RevokeConnection::PATH submit="Disconnect" look=Look::Danger>
                    <Hidden name="customer" value=customer/>
                    <Note>"It can read and charge nothing more. Payments that it has already begun can still finish, and refunds still reach you."</Note>
                </Form>
            }
        }))
}

/// What a person has to offer a merchant.
pub(super) struct Choices {
    devices: Vec<Choice>,
    addresses: Vec<Choice>,
    has_email: bool,
}

impl Choices {
    pub(super) async fn load(visit: &Visit, me: &Consumer) -> Result<Self, Failure> {
        let (devices, addresses) = (devices::list(visit, me).await?, addresses::list(visit, me).await?);
        let devices = devices.iter().filter(|device| device.restriction.is_none()).map(device_choice);
        let addresses = addresses
            .iter()
            .map(|(id, address)| choice(id, format!("{}: {}", address.label, address.street)));
        Ok(Self {
            devices: devices.chain([choice("", "Nothing: it may not charge me")]).collect(),
            addresses: [choice("", "None")].into_iter().chain(addresses).collect(),
            has_email: me.login.as_ref().is_some_and(|login| login.contains('@')),
        })
    }

    /// The fields for `scopes`, set as they stand in `current`, or else as `suggested`.
    /// Call the result inside the form, so that the fields find what it last sent.
    pub(super) fn fields(
        &self,
        scopes: &[Scope],
        current: Option<&ConnectionView>,
        suggested: Sharing,
    ) -> impl FnOnce() -> AnyView + use<> {
        let sharing = current.map_or(suggested, |connection| connection.sharing);
        let details = [
            (Scope::Profile, "My name, language and time zone", sharing.profile),
            (Scope::Email, "My e-mail address", sharing.email),
        ];
        let details = details
            .into_iter()
            .filter(|(scope, ..)| scopes.contains(scope) && (self.has_email || *scope != Scope::Email));
        let values: Vec<_> =
            details.clone().filter(|detail| detail.2).map(|detail| detail.0.name().to_owned()).collect();
        let details: Vec<_> = details.map(|(scope, label, _)| choice(scope.name(), label)).collect();

        let address = sharing.address.map(|id| id.to_string()).unwrap_or_default();
        let addresses =
            (scopes.contains(&Scope::Address) && self.addresses.len() > 1).then(|| self.addresses.clone());
        let device = current.map_or(self.devices[0].0.clone(), |connection| {
            connection.device.as_ref().map(device_value).unwrap_or_default()
        });
        let devices = scopes.contains(&Scope::Payments).then(|| self.devices.clone());
        let cap = current.and_then(|connection| connection.cap.as_ref()?.terms.max_amount());
        move || {
            view! {
                {(!details.is_empty()).then(|| view! { <Checks name="shared" label="It may see" choices=details values/> })}
                {addresses.map(|choices| view! { <Select name="address" label="Address to share" choices value=address/> })}
                {devices.map(|choices| view! {
                    <Select name="device" label="Pay with" choices value=device hint="It can charge this without asking each time. Your rules still apply."/>
                    <Amount name="monthly_cap" label="Most it may take in a month (optional)" value=cap/>
                })}
            }.into_any()
        }
    }
}

pub(super) fn sharing_from(fields: &Fields) -> Result<Sharing, Failure> {
    let shared = |scope: Scope| fields.all("shared").any(|value| value == scope.name());
    let address = fields.has("address").then(|| fields.id("address")).transpose()?;
    Ok(Sharing { profile: shared(Scope::Profile), email: shared(Scope::Email), address })
}

pub(super) fn charging_from(fields: &Fields, locale: Locale) -> Result<Option<Charging>, Invalid> {
    let Some((device, currency)) = fields.optional("device", Fields::device)? else { return Ok(None) };
    Ok(Some(Charging { device, monthly_cap: fields.optional_money("monthly_cap", currency, locale)? }))
}

fn row(connection: ConnectionView) -> impl IntoView {
    let ConnectionView { merchant, sharing, may_charge, device, cap, .. } = connection;
    let badge = (may_charge && device.is_none()).then_some((Tone::Warn, "Choose a device"));
    let shared =
        [(sharing.profile, "name"), (sharing.email, "e-mail"), (sharing.address.is_some(), "address")];
    let shared =
        listed(shared.into_iter().filter(|detail| detail.0).map(|detail| detail.1.to_owned()), "and");
    let detail = dotted([
        Some(merchant.mcc.category().label().to_owned()),
        Some(if shared.is_empty() { "sees no details".to_owned() } else { format!("sees your {shared}") }),
        Some(device.map_or("cannot charge".to_owned(), |device| format!("charges {}", device.name))),
    ]);
    let below = cap.map(|cap| view! { <div class="max-w-sm">{rules::meter(&cap, None)}</div> }.into_any());
    view! { <Row title=merchant.name detail href=Some(open_item("edit", merchant.id)) badge below><Icon icon=lu::LuChevronRight/></Row> }
}

#[server(endpoint = "connect_merchant", input = Json)]
async fn connect_merchant(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    let request = Connect::new(
        fields.id("merchant")?,
        sharing_from(&fields)?,
        charging_from(&fields, me.profile.locale)?,
    );
    connections::connect(&visit, &me, request).await?;
    Ok(Done::saying("Connection saved."))
}

#[server(endpoint = "revoke_connection", input = Json)]
async fn revoke_connection(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    connections::revoke(&visit, &visit.consumer()?, fields.id("customer")?).await?;
    Ok(Done::saying("Disconnected."))
}
