//! Finding a person, and the cash desk.

use billfold_domain::people::Role;
use billfold_service::{
    devices::{self, DeviceView},
    funding::{self, CashMovement, Direction},
    people::{self, Person},
};

use crate::pages::prelude::*;

fn role(person: &Person) -> &'static str {
    match person.role {
        Role::Consumer => "Wallet",
        Role::PartnerStaff => "Partner staff",
        Role::Admin => "Admin",
    }
}

pub(super) fn row(person: Person) -> impl IntoView {
    let (detail, href) = (
        dotted([person.login.clone(), Some(role(&person).to_owned())]),
        Some(format!("/admin/people/{}", person.id)),
    );
    view! { <Row title=person.profile.name detail href><Icon icon=lu::LuChevronRight/></Row> }
}

pub(in crate::pages) async fn list(visit: Visit) -> Result<Page, Failure> {
    let text = visit.query().text("q").to_owned();
    let page = people::search(&visit, &visit.admin()?, &text, visit.cursor()).await?;
    let empty = page
        .items
        .is_empty()
        .then(|| view! { <Empty icon=lu::LuUsers text="Nobody has that name or address."/> });
    Ok(Page::new(
        "People",
        view! {
            <form role="search" class="flex items-end gap-2">
                <div class="min-w-0 max-w-md flex-1"><Field name="q" label="Name or e-mail" kind="search" value=text/></div>
                <button class=format!("h-11 {}", Look::Plain.button())>"Search"</button>
            </form>
            <Card>{empty}<Rows>{page.items.into_iter().map(row).collect_view()}</Rows></Card>
            <Pager next=page.next/>
        },
    ))
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let ((person, devices), reader) =
        (devices::of_person(&visit, &visit.admin()?, visit.id()?).await?, Reader::current());
    let facts = vec![
        ("Signs in as", person.login.clone()),
        ("Role", Some(role(&person).to_owned())),
        ("Joined", Some(reader.date(person.created_at))),
        ("Time zone", person.profile.zone.iana_name().map(str::to_owned)),
    ];
    let device_row = |device: &DeviceView| {
        let held =
            device.held().filter(|held| held.minor > 0).map(|held| format!("{} on hold", reader.money(held)));
        let (title, text) =
            (device.name.clone(), device.available().map(|money| reader.money(money)).unwrap_or_default());
        view! { <Row title detail=held.unwrap_or_default() icon=Some(lu::LuCreditCard) badge=device.frozen.then_some((Tone::Bad, "Frozen"))><Figure text/></Row> }
    };
    let rows: Vec<_> = devices.iter().map(device_row).collect();
    let wallet =
        Some(devices.iter().filter(|device| device.card.is_none()).map(device_choice).collect::<Vec<_>>())
            .filter(|choices| !choices.is_empty());
    let body = view! { <Narrow><Card title="Account"><Facts facts/></Card>{(!rows.is_empty()).then(|| view! { <Card title="Devices"><Rows>{rows}</Rows></Card> })}</Narrow> };
    let directions =
        choices(
            |direction: Direction| {
                if direction == Direction::In { "Paid in to the wallet" } else { "Paid out of it" }
            },
        );
    Ok(Page::new(&person.profile.name, body)
        .back("People", "/admin/people")
        .actions(wallet.as_ref().map(|_| view! { <Button href=open("cash") look=Look::Primary>"Record cash"</Button> }))
        .dialog_for(wallet, "cash", format!("Record cash for {}", person.first_name()), |choices| {
            view! {
                <Form action=RecordCash::PATH submit="Continue">
                    <Radios name="direction" label="The cash was" choices=directions value=Direction::In.name()/>
                    <Amount/>
                    <Select name="device" label="Device" choices/>
                    <Field name="reason" label="Reason" hint="The wallet’s owner sees this too."/>
                </Form>
            }
        }))
}

#[server(endpoint = "record_cash", input = Json)]
async fn record_cash(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (admin, (device, currency), direction) =
        (visit.admin()?, fields.device("device")?, fields.choice("direction")?);
    let amount = fields.money("amount", currency, admin.profile.locale)?;
    let what = format!("{} paid {}", admin.profile.locale.money(amount), Direction::name(direction));
    fields.confirm(format!(
        "Record {what}? The balance changes at once, and only another entry can correct it."
    ))?;
    let cash = CashMovement { device, direction, amount, reason: fields.text("reason").to_owned() };
    funding::record_cash(&visit, &admin, cash, &fields.once()?).await?;
    Ok(Done::saying(format!("Recorded {what}.")))
}
