//! Accounts somewhere else.

use billfold_domain::{
    devices::Art,
    id::DeviceId,
    locale::Locale,
    money::{Currency, Money},
};
use billfold_service::{
    Consumer,
    activity::Whose,
    devices,
    history::{self, Search},
};

use super::looks::LookFields;
use crate::pages::{history::EntryRows, prelude::*};

pub(super) async fn history(
    visit: &Visit,
    me: &Consumer,
    account: DeviceId,
    length: u32,
) -> Result<AnyView, Failure> {
    let mut search = Search::of(Whose::Mine);
    search.device = Some(account);
    let entries = history::latest(visit, me, &search, length).await?;
    Ok(if entries.is_empty() {
        view! {
            <Empty
                icon=lu::LuLandmark
                text="This account is somewhere else. Import its statements to see them here and in Insights."
            />
        }
        .into_any()
    } else {
        view! { <EntryRows entries /> }.into_any()
    })
}

fn balance_fields(balance: Option<Money>) -> impl IntoView {
    let side = if balance.is_some_and(|money| money.minor < 0) { "owes" } else { "holds" };
    view! {
        <Radios
            name="side"
            label="The account"
            choices=vec![choice("holds", "Holds"), choice("owes", "Owes")]
            value=side
        />
        <Amount value=balance.filter(|money| money.minor != 0) hint="Leave it blank for nothing." />
    }
}

fn balance_from(fields: &Fields, currency: Currency, locale: Locale) -> Result<Money, Failure> {
    let minor = fields.amount_or_zero("amount", currency, locale)?;
    Ok(Money::new(if fields.text("side") == "owes" { -minor } else { minor }, currency))
}

pub(in crate::pages) fn new_form(currency: Currency, then_import: bool) -> impl IntoView {
    view! {
        <Form action=TrackAccount::PATH submit="Track it">
            <Note>
                "A bank account or a loan somewhere else. It counts towards your totals, and cannot pay."
            </Note>
            {then_import.then(|| view! { <Hidden name="then_import" value="yes" /> })}
            <LookFields name=String::new() art=Art::Slate />
            {balance_fields(None)}
            <Select name="currency" label="Currency" choices=currency_choices() value=currency.to_string() />
        </Form>
    }
}

pub(super) fn update_form((id, balance): (DeviceId, Money)) -> impl IntoView {
    view! {
        <Form action=UpdateTracked::PATH submit="Save">
            <Hidden name="device" value=id />
            <Hidden name="currency" value=balance.currency />
            {balance_fields(Some(balance))}
        </Form>
    }
}

#[server(endpoint = "track_account", input = Json)]
async fn track_account(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    let balance = balance_from(&fields, fields.parse("currency")?, me.profile.locale)?;
    let id = devices::track(&visit, &me, fields.text("name"), fields.choice("art")?, balance).await?;
    Ok(Done::saying("Account added.").at(if fields.has("then_import") {
        format!("/imports?device={id}")
    } else {
        format!("/devices/{id}")
    }))
}

#[server(endpoint = "update_tracked", input = Json)]
async fn update_tracked(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    let balance = balance_from(&fields, fields.parse("currency")?, me.profile.locale)?;
    devices::set_tracked(&visit, &me, fields.id("device")?, balance).await?;
    Ok(Done::saying("Saved."))
}
