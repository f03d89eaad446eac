//! The ledger's totals, and the cash book.

use billfold_domain::ledger::AccountKind;
use billfold_service::{
    funding::{self, CashRecord},
    ledger::Position,
    overview, verify,
};

use crate::pages::{activity::funding_figure, prelude::*};

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let admin = visit.admin()?;
    let positions = overview::trial_balance(&visit, &admin).await?;
    let cash = funding::cash_book(&visit, &admin, visit.cursor()).await?;
    let row = |CashRecord { funding, owner_name, admin_name, .. }| {
        let figure = funding_figure(&funding);
        let detail = dotted([
            Some(funding.note),
            Some(format!("by {admin_name}")),
            Some(Reader::current().moment(funding.at)),
        ]);
        view! { <Row title=owner_name detail href=Some(format!("/admin/people/{}", funding.owner))>{figure}</Row> }
    };
    let rows: Vec<_> = cash.items.into_iter().map(row).collect();
    let empty = rows.is_empty().then(|| {
        view! { <Empty icon=lu::LuBanknote text="Record cash in and out from a person’s page."><Button href="/admin/people">"Find a person"</Button></Empty> }
    });
    let body = view! {
        <Columns>
            <Stack><Card title="Cash book">{empty}<Rows>{rows}</Rows></Card><Pager next=cash.next/></Stack>
            <Stack><Positions positions/></Stack>
        </Columns>
    };
    Ok(Page::new("Ledger", body).actions(
        view! { <Press action=VerifyLedger::PATH><Icon icon=lu::LuShieldCheck/>"Verify now"</Press> },
    ))
}

/// For each currency, what is owed against what was taken in. The two totals must be equal.
#[component]
pub(super) fn Positions(positions: Vec<Position>) -> impl IntoView {
    let reader = Reader::current();
    let table = |positions: &[Position]| {
        let zero = positions[0].total.with(0);
        let sum = |kinds: &[AccountKind]| {
            positions.iter().filter(|p| kinds.contains(&p.kind)).map(|p| p.total.minor).sum::<i64>()
        };
        let line = |label: &str, minor: i64, strong| {
            vec![Cell { text: label.into(), strong }, Cell { text: reader.money(zero.with(minor)), strong }]
        };
        let mut rows = vec![
            line("Available to people", sum(&[AccountKind::Available]), false),
            line("On hold", sum(&[AccountKind::Held]), false),
            line("Owed to merchants", sum(&[AccountKind::Merchant, AccountKind::Settled]), false),
            line("Fees kept", sum(&[AccountKind::Fees]), false),
            line(
                "Owed or kept, in all",
                sum(&[
                    AccountKind::Available,
                    AccountKind::Held,
                    AccountKind::Merchant,
                    AccountKind::Settled,
                    AccountKind::Fees,
                ]),
                true,
            ),
            line("Cash in, less cash out", -sum(&[AccountKind::Cash]), false),
        ];
        rows.extend(
            Visit::current().is_sandbox().then(|| {
                line("From test cards", -sum(&[AccountKind::SandboxRail, AccountKind::Card]), false)
            }),
        );
        rows.push(line(
            "Taken in, in all",
            -sum(&[AccountKind::Cash, AccountKind::SandboxRail, AccountKind::Card]),
            true,
        ));
        view! { <Card title=format!("Money in {}", zero.currency)><Table columns=vec!["Accounts".into(), "Total".into()] rows/></Card> }
    };
    positions.chunk_by(|a, b| a.total.currency == b.total.currency).map(table).collect_view()
}

#[server(endpoint = "verify_ledger", input = Json)]
async fn verify_ledger() -> Result<Done, Failure> {
    let visit = Visit::current();
    let report = verify::now(&visit, &visit.admin()?).await?;
    if let Some(first) = report.faults.first() {
        let message = format!(
            "The ledger does not agree with itself: {first}. Run “billfold verify” for the whole list."
        );
        return Err(Failure::refused(axum::http::StatusCode::CONFLICT, message));
    }
    Ok(Done::saying(format!(
        "{} entries, {} payments and {} limit counters all agree.",
        report.entries, report.payments, report.limits
    )))
}
