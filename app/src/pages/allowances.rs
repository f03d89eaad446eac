//! Allowances.

use billfold_domain::{
    allowances::Cadence,
    id::BondId,
    input::Invalid,
    rules::{
        Weekday,
        words::{Voice, Who},
    },
};
use billfold_service::{
    allowances::{self, Allowance, NewAllowance},
    bonds, devices,
};

use super::{prelude::*, rules::builder};
use crate::islands::builder::{RestrictionBuilder, draft};

/// With `manage`, the viewer is the parent of that bond.
#[component]
pub(super) fn AllowancesCard(allowances: Vec<Allowance>, manage: Option<BondId>) -> impl IntoView {
    let reader = Reader::current();
    let row = |allowance: Allowance| {
        let detail = dotted([
            Some(format!("{} {}", reader.locale.round_money(allowance.amount), allowance.cadence.phrase())),
            allowance.restriction.map(|only| format!("only {}", only.phrase(reader.locale))),
            Some(format!("next {}", reader.on_day(allowance.next_at))),
        ]);
        let stop =
            manage.map(|_| view! { <Button href=open_item("stop-allowance", allowance.id)>"Stop"</Button> });
        view! {
            <Row title=allowance.name detail icon=Some(lu::LuCalendarClock)>
                {stop}
            </Row>
        }
    };
    let rows: Vec<_> = allowances.into_iter().map(row).collect();
    let text = "Send pocket money every week or month, free or set aside for things like lunch.";
    let empty = rows.is_empty().then(|| view! { <Empty icon=lu::LuCalendarClock text /> });
    let link = manage.map(|bond| ("Add an allowance", format!("/bonds/{bond}/allowances/new")));
    (manage.is_some() || !rows.is_empty()).then(|| {
        view! {
            <Card title="Allowances" link>
                {empty}
                <Rows>{rows}</Rows>
            </Card>
        }
    })
}

pub(super) fn stop_form(allowance: Allowance) -> impl IntoView {
    view! {
        <AreYouSure
            action=StopAllowance::PATH
            submit="Stop allowance"
            with=("allowance", allowance.id.to_string())
        >
            {allowance.name}
            " will not be paid again. What has been paid stays with your child."
        </AreYouSure>
    }
}

fn cadences() -> impl Iterator<Item = Cadence> {
    Weekday::ALL.iter().copied().map(Cadence::Weekly).chain((1..=31).map(|day| Cadence::Monthly { day }))
}

fn cadence_value(cadence: Cadence) -> String {
    match cadence {
        Cadence::Weekly(weekday) => weekday.name().to_owned(),
        Cadence::Monthly { day } => day.to_string(),
    }
}

pub(super) fn cadence_choices() -> impl Iterator<Item = Choice> {
    cadences().map(|cadence| choice(cadence_value(cadence), capitalised(&cadence.phrase())))
}

pub(super) fn cadence_from(fields: &Fields, name: &str) -> Result<Cadence, Invalid> {
    cadences()
        .find(|&cadence| cadence_value(cadence) == fields.text(name))
        .ok_or_else(|| Invalid::new(name, "Choose when to pay."))
}

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let me = visit.consumer()?;
    let bond = Some(bonds::detail(&visit, &me, visit.id()?).await?.view)
        .filter(|bond| bond.is_parent() && bond.other.is_some());
    let bond = bond.ok_or(Failure::NotFound)?;
    let devices = device_choices(&devices::list(&visit, &me).await?);
    let voice = Voice { locale: me.profile.locale, owner: Who::Reader, spender: Who::Reader };
    let start = builder::start(&visit, &me, CreateAllowance::PATH, Fields::default(), voice).await?;
    let cadences = cadence_choices().collect();
    let body = view! {
        <Narrow>
            <Form action=CreateAllowance::PATH submit="Continue">
                <Hidden name="bond" value=bond.id />
                <Card>
                    <Stack>
                        <Field name="name" label="Name" value="Pocket money" />
                        <Amount />
                        <Select name="cadence" label="When" choices=cadences />
                        <Select name="device" label="Pay from" choices=devices />
                        <Tick name="now" label="First payment" text="Also pay it now" on=false />
                    </Stack>
                </Card>
                <Card title="Set it aside (optional)">
                    <Note>"Money that is set aside pays first wherever it applies, and nowhere else."</Note>
                    <RestrictionBuilder start />
                </Card>
            </Form>
        </Narrow>
    };
    Ok(Page::new(format!("Allowance for {}", bond.other_first_name()), body)
        .back(&bond.other_name, format!("/bonds/{}", bond.id))
        .still())
}

#[server(endpoint = "create_allowance", input = Json)]
async fn create_allowance(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, bond, (from, currency)) = (visit.consumer()?, fields.id("bond")?, fields.device("device")?);
    let locale = me.profile.locale;

    let new = NewAllowance {
        bond,
        name: fields.text("name").to_owned(),
        from,
        amount: fields.money("amount", currency, locale)?,
        cadence: cadence_from(&fields, "cadence")?,
        only: draft::conditions(&fields, currency, locale, &[])?,
        pay_first_now: fields.has("now"),
    };
    let now = if new.pay_first_now { "now and then " } else { "" };
    fields.confirm(format!(
        "Send {} {now}{}, until you stop it?",
        locale.money(new.amount),
        new.cadence.phrase()
    ))?;
    allowances::create(&visit, &me, new, &fields.once()?).await?;
    Ok(Done::saying("Allowance set up.").at(format!("/bonds/{bond}")))
}

#[server(endpoint = "stop_allowance", input = Json)]
async fn stop_allowance(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    allowances::stop(&visit, &visit.consumer()?, fields.id("allowance")?).await?;
    Ok(Done::saying("Allowance stopped."))
}
