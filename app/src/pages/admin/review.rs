//! The review queue: applications and disputes.

use billfold_domain::{partners::FeeRate, rules::words::listed};
use billfold_service::{
    disputes::{self, Case},
    partners::applications::{self, Application, Verdict},
};

use super::partners::{TermsFields, describe};
use crate::pages::{
    connections::words,
    disputes::{badge, exchange, title},
    partner,
    prelude::*,
};

fn application_row(application: &Application) -> impl IntoView + use<> {
    let Application { partner, pitch, applicant, .. } = application.clone();
    let is_asked =
        |choice: &Choice| partner.permissions.iter().any(|permission| permission.name() == choice.0);
    let asks = listed(
        words::permission_choices().into_iter().filter(is_asked).map(|choice| choice.1.to_lowercase()),
        "and",
    );
    let who =
        applicant.map(|person| format!("{}, {}", person.profile.name, person.login.unwrap_or_default()));
    let asks =
        if asks.is_empty() { "Asks only for checkouts.".to_owned() } else { format!("Asks to {asks}.") };
    let (detail, approve, reject) = (
        dotted([Some(describe(&partner)), who]),
        open_item("approve", partner.id),
        open_item("reject", partner.id),
    );
    let below = view! {
        <p class="text-sm">{pitch}</p>
        <p class="text-sm font-medium">{asks}</p>
        <div class="flex gap-2 pt-2"><Button href=reject>"Reject"</Button><Button href=approve look=Look::Primary>"Approve"</Button></div>
    };
    view! { <Row title=partner.name detail below=Some(below.into_any())/> }
}

fn case_row(Case { dispute, sale, person_name, merchant_name, .. }: &Case) -> impl IntoView + use<> {
    let (reader, href) = (Reader::current(), open_item("rule", dispute.id));
    let paid = format!("paid {} on {}", reader.money(sale.progress.settled()), reader.date(sale.created_at));
    let detail = dotted([
        Some(format!("{person_name} against {merchant_name}")),
        Some(paid),
        sale.description.clone(),
    ]);
    let below = view! { {exchange(dispute)}<div class="pt-2"><Button href look=Look::Primary>"Decide"</Button></div> };
    view! { <Row title=title(dispute) detail icon=Some(lu::LuScale) badge=Some(badge(dispute.status)) below=Some(below.into_any())/> }
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let (admin, item) = (visit.admin()?, visit.query().text("item"));
    let (applications, cases) =
        (applications::waiting(&visit, &admin).await?, disputes::for_review(&visit, &admin).await?);
    let partner =
        applications.iter().map(|each| each.partner.clone()).find(|partner| partner.id.to_string() == item);
    let dispute = cases.iter().map(|case| &case.dispute).find(|dispute| dispute.id.to_string() == item);
    let section = |title: &'static str, text: &'static str, rows: Vec<AnyView>| {
        view! { <Card title>{rows.is_empty().then(|| view! { <Note>{text}</Note> })}<Rows>{rows}</Rows></Card> }
    };
    let sections = [
        section(
            "Partner applications",
            "None is waiting. Businesses apply at /apply.",
            applications.iter().map(|each| application_row(each).into_any()).collect(),
        ),
        section("Disputes", "None is waiting.", cases.iter().map(|case| case_row(case).into_any()).collect()),
    ];
    let name = partner.as_ref().map(|partner| partner.name.clone()).unwrap_or_default();
    Ok(Page::new("Review queue", view! { <Narrow>{sections}</Narrow> })
        .dialog_for(partner.clone(), "approve", format!("Approve {name}"), |partner| {
            view! {
                <Form action=DecideApplication::PATH submit="Approve">
                    <Hidden name="approve" value="yes"/>
                    <Field name="mcc" label="Merchant category code" value=partner.mcc.to_string() hint="Check it: parents’ rules rely on it."/>
                    <TermsFields partner/>
                </Form>
            }
        })
        .dialog_for(partner.map(|partner| partner.id), "reject", format!("Reject {name}?"), |id| {
            view! {
                <Form action=DecideApplication::PATH submit="Reject" look=Look::Danger>
                    <Hidden name="partner" value=id/>
                    <Field name="reason" label="Reason" hint="The applicant sees this."/>
                </Form>
            }
        })
        .dialog_for(dispute, "rule", dispute.map(title).unwrap_or_default(), |dispute| {
            partner::disputes::form(RuleOnDispute::PATH, dispute, ("ruling", "Your reasons, which both sides see"))
        }))
}

#[server(endpoint = "decide_application", input = Json)]
async fn decide_application(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (admin, approves) = (visit.admin()?, fields.has("approve"));
    let verdict = if approves {
        Verdict::Approve {
            mcc: fields.parse("mcc")?,
            permissions: fields.choices("permissions")?,
            fee: FeeRate::parse(fields.text("fee"))?,
        }
    } else {
        Verdict::Reject { reason: fields.text("reason").to_owned() }
    };
    applications::decide(&visit, &admin, fields.id("partner")?, verdict).await?;
    Ok(Done::saying(if approves { "Approved." } else { "Rejected." }))
}

#[server(endpoint = "rule_on_dispute", input = Json)]
async fn rule_on_dispute(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    disputes::rule(
        &visit,
        &visit.admin()?,
        fields.id("dispute")?,
        fields.choice("response")?,
        fields.text("ruling"),
    )
    .await?;
    Ok(Done::saying("Decided. Both sides are told."))
}
