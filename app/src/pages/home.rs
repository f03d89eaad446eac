//! Home: what needs an answer, what there is to spend, and what has just happened.

use billfold_domain::{bonds::Side, people::Role};
use billfold_service::{
    activity::Whose,
    allowances::Allowance,
    bonds::{self, BondView},
    history::{self, Search},
    overview::{self, Wallet},
    transfers::payees,
};

use super::{
    approvals, bonds::list::Invitations, funding, history::EntryRows, people, prelude::*, rules, transfers,
};

const RECENT_ITEMS: u32 = 7;
const QUESTIONS_SHOWN_MAX: usize = 3;

pub(super) async fn page(visit: Visit) -> Result<Page, Failure> {
    let role = visit.user()?.role;
    if role != Role::Consumer {
        return Err(Failure::Elsewhere(people::start_page(role).to_owned()));
    }
    let (me, reader) = (visit.consumer()?, Reader::current());
    let Wallet { available, held, trend, devices, allowances, .. } = overview::wallet(&visit, &me).await?;
    let questions =
        approvals::questions(&visit, &me, billfold_service::approvals::waiting(&visit, &me).await?).await?;
    let contacts = payees::contacts(&visit, &me).await?;
    let recent = history::latest(&visit, &me, &Search::of(Whose::Household), RECENT_ITEMS).await?;
    let bonds = bonds::list(&visit, &me).await?;

    let feed = super::add_ons::feed::for_home(&visit, &me).await?;
    let greeting = match reader.zone.to_datetime(reader.now).hour() {
        5..12 => "Good morning",
        12..18 => "Good afternoon",
        _ => "Good evening",
    };
    let actions = view! { <Button href=open("add-money")>"Add money"</Button><Button href=open("send") look=Look::Primary>"Send"</Button> };
    let on_hold = (held.minor > 0).then(|| format!("{} on hold", reader.money(held)));
    // An empty first device says less than one that has been lent.
    let shown = devices
        .iter()
        .find(|device| device.is_default || device.balance.is_none_or(|balance| balance.available > 0))
        .or(devices.first())
        .cloned();
    let (invitations, limits) = (view! { <Invitations bonds=bonds.clone()/> }, limits(&bonds, allowances));

    let body = view! {
        {questions.into_iter().take(QUESTIONS_SHOWN_MAX).collect_view()}
        {invitations}
        <Columns>
            <Card>
                <Stat label="Available to spend" value=reader.money(available) note=on_hold large=true/>
                <Chart series=trend unit=available.currency shape=Shape::Line label="Available balance"/>
            </Card>
            {shown.map(|device| view! { <DeviceCard device/> })}
            <Card title="Recent activity" link=Some(("See all", "/activity".into()))><EntryRows entries=recent/></Card>
            {limits}
        </Columns>
        {feed}
    };
    Ok(Page::new(format!("{greeting}, {}", me.first_name()), body)
        .actions(actions)
        .dialog("add-money", "Add money", || funding::add_money_form(&visit, &devices, None))
        .dialog("send", "Send money", || transfers::send::form(&contacts, &devices)))
}

/// Each bond's limits as meters, and the allowances to come.
fn limits(bonds: &[BondView], allowances: Vec<Allowance>) -> impl IntoView + use<> {
    let meter = |bond: &BondView| {
        let rule = bond.main_limit()?;
        let who = if bond.side == Side::Grantor {
            bond.other_first_name().to_owned()
        } else {
            format!("From {}", bond.other_first_name())
        };
        Some(
            view! { <li class="border-t border-line py-2.5">{rules::meter(rule, Some((who, format!("/bonds/{}", bond.id))))}</li> },
        )
    };
    let meters: Vec<_> = bonds.iter().filter_map(meter).take(3).collect();
    let title = if bonds.iter().any(BondView::is_child) { "Your limits" } else { "Shared limits" };
    let reader = Reader::current();
    let coming = |allowance: Allowance| {
        let bond = bonds.iter().find(|bond| bond.id == allowance.bond)?;
        let (word, text) = (if bond.is_parent() { "To" } else { "From" }, reader.money(allowance.amount));
        let detail = format!("{word} {} · {}", bond.other_first_name(), reader.day(allowance.next_at));
        let credit = bond.is_child();
        Some(
            view! { <Row title=allowance.name detail icon=Some(lu::LuCalendarClock)><Figure text credit/></Row> },
        )
    };
    let coming: Vec<_> = allowances.into_iter().filter_map(coming).take(2).collect();
    let empty = (meters.is_empty() && coming.is_empty()).then(|| {
        view! {
            <Empty icon=lu::LuUsers text="Share a device with a child, and their limits show here.">
                <Button href="/bonds/new">"Start a bond"</Button>
            </Empty>
        }
    });
    view! {
        <Card title link=Some(("Manage", "/bonds".into()))>
            {empty}
            <ul>{meters}</ul>
            {(!coming.is_empty()).then(|| view! { <h3 class="text-sm font-semibold">"Coming up"</h3><Rows>{coming}</Rows> })}
        </Card>
    }
}
