//! Applying to be a partner.

use billfold_domain::{
    categories::Category, connections::Permission, countries::Country, input::Invalid, spend::Channel,
};
use billfold_service::partners::{
    NewPartner, Status,
    applications::{self, Application, Apply},
};

use billfold_service::people::registration::{self, Registration};

use super::customers::channel_choices;
use crate::pages::{
    connections::words,
    people::{AccountFields, FINISH_BY_MAIL, details_from, enter_or_wait, mail_sent, require_signed_out},
    prelude::*,
};

#[component]
pub(in crate::pages) fn PartnerFields() -> impl IntoView {
    view! {
        <Field name="business" label="Business name" />
        <Select
            name="category"
            label="What it sells"
            choices=choices(Category::label)
            hint="People’s rules rely on this."
        />
        <Field name="mcc" label="Or its exact merchant category code" inputmode="numeric" />
        <Select name="country" label="Country" choices=country_choices() value=Country::US.to_string() />
        <Radios
            name="channel"
            label="It usually sells"
            choices=channel_choices()
            value=Channel::InPerson.name()
        />
    }
}

pub(in crate::pages) fn partner_from(fields: &Fields) -> Result<NewPartner, Invalid> {
    Ok(NewPartner {
        name: fields.text("business").to_owned(),
        mcc: fields
            .optional("mcc", Fields::parse)?
            .unwrap_or(fields.choice::<Category>("category")?.typical_mcc()),
        country: fields.parse("country")?,
        channel: fields.choice("channel")?,
    })
}

#[component]
pub(in crate::pages) fn PermissionChecks(label: &'static str, ticked: Vec<Permission>) -> impl IntoView {
    let values = ticked.iter().map(|permission| permission.name().to_owned()).collect();
    view! {
        <Checks
            name="permissions"
            label
            choices=words::permission_choices()
            values
            hint="Each customer still chooses. A checkout that only takes a payment needs none of these."
        />
    }
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    require_signed_out(&visit)?;
    if let Some(page) = mail_sent(&visit, FINISH_BY_MAIL) {
        return Ok(page);
    } else if registration::get(&visit).await? == Registration::Closed {
        let body = view! {
            <Card>
                <Empty icon=lu::LuLock text="This service is not taking applications." />
            </Card>
        };
        return Ok(Page::new("Apply to be a partner", body));
    }
    let body = view! {
        <Card>
            <Form action=ApplyAsPartner::PATH submit="Apply">
                <PartnerFields />
                <PermissionChecks
                    label="It wants to ask customers to let it"
                    ticked=vec![Permission::Name, Permission::Charge]
                />
                <Field name="pitch" label="What it will use Billfold for" />
                <h2 class="pt-2 font-semibold">"Your account"</h2>
                <AccountFields />
            </Form>
        </Card>
    };
    Ok(Page::new("Apply to be a partner", body)
        .subtitle("An admin of this service reviews each application.")
        .still())
}

#[server(endpoint = "apply_as_partner", input = Json)]
async fn apply_as_partner(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let apply = Apply {
        partner: partner_from(&fields)?,
        permissions: fields.choices("permissions")?,
        pitch: fields.text("pitch").to_owned(),
        applicant: details_from(&fields)?,
    };
    let session = applications::apply(&visit, apply, visit.client()).await?;
    Ok(enter_or_wait(&visit, session.as_ref(), "Application sent."))
}

/// What staff see until their partner is approved.
pub(super) async fn status(visit: &Visit) -> Result<Page, Failure> {
    let Application { partner, verdict, .. } = applications::own(visit, visit.user()?).await?;
    let (tone, icon, title, detail) = if partner.status == Status::Rejected {
        (Tone::Bad, lu::LuX, "Your application was turned down", verdict)
    } else if partner.status == Status::Suspended {
        (
            Tone::Bad,
            lu::LuBan,
            "This partner is suspended",
            "Its keys and console do not work. Ask whoever runs this service why.".to_owned(),
        )
    } else {
        (
            Tone::Warn,
            lu::LuHourglass,
            "Your application is being reviewed",
            "Your console opens here once an admin approves it.".to_owned(),
        )
    };
    Ok(Page::new(
        partner.name,
        view! {
            <Narrow>
                <Callout tone icon title detail />
            </Narrow>
        },
    ))
}
