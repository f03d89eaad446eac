//! Adding partners and their staff.

use billfold_domain::{categories::Category, countries::Country, spend::Channel};
use billfold_service::{
    partners::{self, NewPartner, Partner, PartnerFile, keys},
    people::enrolments,
};
use secrecy::ExposeSecret;

use crate::pages::{
    partner::{amounts, customers::channel_choices, developers},
    prelude::*,
};

fn describe(partner: &Partner) -> String {
    format!(
        "{} ({}) · {} · {}",
        partner.mcc.category().label(),
        partner.mcc,
        partner.country.name(),
        partner.channel.phrase()
    )
}

pub(in crate::pages) async fn list(visit: Visit) -> Result<Page, Failure> {
    let page = partners::list(&visit, &visit.admin()?, visit.cursor()).await?;
    let row = |partner: Partner| {
        let (detail, href) = (describe(&partner), Some(format!("/admin/partners/{}", partner.id)));
        view! { <Row title=partner.name detail href><Icon icon=lu::LuChevronRight/></Row> }
    };
    let rows: Vec<_> = page.items.into_iter().map(row).collect();
    let empty = rows.is_empty().then(|| view! { <Empty icon=lu::LuStore text="Add a merchant, and people can connect their wallets to it."/> });
    Ok(Page::new("Partners", view! { <Card>{empty}<Rows>{rows}</Rows></Card><Pager next=page.next/> })
        .actions(view! { <Button href=open("new") look=Look::Primary icon=lu::LuPlus>"Add a partner"</Button> })
        .dialog("new", "Add a partner", || {
            view! {
                <Form action=CreatePartner::PATH submit="Add partner">
                    <Field name="name" label="Name"/>
                    <Select name="category" label="What it sells" choices=choices(Category::label) hint="People’s rules rely on this."/>
                    <Field name="mcc" label="Or its exact merchant category code" inputmode="numeric"/>
                    <Select name="country" label="Country" choices=country_choices() value=Country::US.to_string()/>
                    <Radios name="channel" label="It usually sells" choices=channel_choices() value=Channel::InPerson.name()/>
                </Form>
            }
        }))
}

#[server(endpoint = "create_partner", input = Json)]
async fn create_partner(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let admin = visit.admin()?;
    let partner = NewPartner {
        name: fields.text("name").to_owned(),
        mcc: fields
            .optional("mcc", Fields::parse)?
            .unwrap_or(fields.choice::<Category>("category")?.typical_mcc()),
        country: fields.parse("country")?,
        channel: fields.choice("channel")?,
    };
    let id = partners::create(&visit, &admin, partner).await?;
    Ok(Done::saying("Partner added. Now invite its staff.").at(format!("/admin/partners/{id}")))
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let PartnerFile { partner, owed, staff, keys, .. } =
        partners::file(&visit, &visit.admin()?, visit.id()?).await?;
    let chosen = keys.iter().find(|key| key.id.to_string() == visit.query().text("item")).cloned();
    let key_row = |key: keys::ApiKey| {
        let (detail, href) = (developers::describe(&key), open_item("rate", key.id));
        view! { <Row title=key.label detail icon=Some(lu::LuKeyRound)><Button href>"Rate limit"</Button></Row> }
    };
    let no_staff = staff.is_empty().then(|| view! { <Empty icon=lu::LuUserPlus text="Nobody can sign in for this partner yet. Invite its staff."/> });
    let no_keys =
        keys.is_empty().then(|| view! { <Note>"Its staff make keys on their Developers page."</Note> });
    let body = view! {
        <Narrow>
            <Card><Stat label="Owed to this partner" value=amounts(&owed)/></Card>
            <Card title="Staff">{no_staff}<Rows>{staff.into_iter().map(super::people::row).collect_view()}</Rows></Card>
            <Card title="API keys">{no_keys}<Rows>{keys.into_iter().map(key_row).collect_view()}</Rows></Card>
        </Narrow>
    };
    Ok(Page::new(&partner.name, body)
        .subtitle(describe(&partner))
        .back("Partners", "/admin/partners")
        .actions(view! { <Press action=InviteStaff::PATH with=vec![("partner", partner.id.to_string())] look=Look::Primary>"Invite staff"</Press> })
        .dialog_for(chosen, "rate", "Rate limit", |key| {
            let value = key.requests_per_minute.map(|limit| limit.to_string()).unwrap_or_default();
            view! {
                <Form action=SetKeyRate::PATH submit="Save">
                    <Hidden name="key" value=key.id/>
                    <Field name="per_minute" label="Requests a minute" value inputmode="numeric" hint="Leave it empty for the server’s usual limit."/>
                </Form>
            }
        }))
}

#[server(endpoint = "invite_staff", input = Json)]
async fn invite_staff(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let token = enrolments::invite_staff(&visit, &visit.admin()?, fields.id("partner")?).await?;
    let link = format!("{}/join/{}", visit.public_url(), token.expose_secret());
    Ok(Done::saying("Give this link to one member of staff. It works once, within seven days.")
        .revealing(link))
}

#[server(endpoint = "set_key_rate", input = Json)]
async fn set_key_rate(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let admin = visit.admin()?;
    let per_minute =
        fields.optional("per_minute", |fields, name| fields.parse_or(name, "Enter a whole number."))?;
    keys::set_rate(&visit, &admin, fields.id("key")?, per_minute).await?;
    Ok(Done::saying("Rate limit saved."))
}
