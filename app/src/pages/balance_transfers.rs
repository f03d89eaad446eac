//! Moving a debt between two issuers' cards.

use billfold_domain::{
    balance_transfers::{Cause, Progress, Side, Stage},
    id::RawId,
    issuers::Kind,
};
use billfold_service::{
    Consumer, Cursor,
    balance_transfers::{self, BalanceTransfer, Wish},
    devices::DeviceView,
};

use crate::pages::prelude::*;

const LISTED: u32 = 5;

pub(super) fn is_credit_card(device: &DeviceView) -> bool {
    device.keeper.as_ref().is_some_and(|keeper| keeper.kind == Kind::Credit)
}

pub(super) fn form(devices: &[DeviceView]) -> AnyView {
    let cards = || devices.iter().filter(|device| is_credit_card(device));
    let Some(source) = cards().find(|card| card.id.to_string() == Visit::current().query().text("item"))
    else {
        return view! { <Note>"That card is no longer in your wallet."</Note> }.into_any();
    };
    let others = cards().filter(|card| card.id != source.id && card.currency == source.currency);
    let choices: Vec<_> = others
        .filter_map(|card| {
            Some(choice(card.id, format!("{} ({})", card.name, card.keeper.as_ref()?.issuer_name)))
        })
        .collect();
    if choices.is_empty() {
        let text = "You need another bank’s credit card in the same currency.";
        return view! {
            <Empty icon=lu::LuLandmark text>
                <Button href="/issuers">"Add from a bank"</Button>
            </Empty>
        }
        .into_any();
    }
    let (from, currency, value) =
        (device_value(source), source.currency, source.worth().map(|worth| worth.with(-worth.minor)));
    let note = format!("From {}. Both banks are asked, and the debt moves only if both agree.", source.name);
    view! {
        <Form action=TransferBalance::PATH submit="Continue">
            <Hidden name="from" value=from />
            <Note>{note}</Note>
            <Select name="to" label="To" choices />
            <Amount currency value />
        </Form>
    }
    .into_any()
}

#[server(endpoint = "transfer_balance", input = Json)]
async fn transfer_balance(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, (from, currency)) = (visit.consumer()?, fields.device("from")?);
    let (locale, key) = (me.profile.locale, fields.once()?);
    let wish = Wish { from, to: fields.id("to")?, amount: fields.money("amount", currency, locale)? };
    let id = if let Some(id) = balance_transfers::begun(&visit, &me, wish, &key).await? {
        id
    } else {
        let quote = balance_transfers::quote(&visit, &me, wish).await?;
        let fee = if quote.fee.minor == 0 {
            "no fee".to_owned()
        } else {
            format!("a fee of {}", locale.money(quote.fee))
        };
        fields.confirm(format!(
            "Move {} of debt from {} to {}? {} adds {fee}, and its own interest applies.",
            locale.money(wish.amount),
            quote.source.card_name,
            quote.target.card_name,
            quote.target.issuer_name,
        ))?;
        balance_transfers::begin(&visit, &me, wish, quote.fee, &key).await?
    };
    Ok(Done::saying("The banks are being asked.").at(format!("/balances/transfers/{id}")))
}

fn badge(progress: &Progress) -> (Tone, &'static str) {
    match progress.stage {
        _ if progress.failure.is_some() => (Tone::Bad, "Not moved"),
        Stage::Done => (Tone::Good, "Moved"),
        _ => (Tone::Warn, "Under way"),
    }
}

pub(super) async fn card(visit: &Visit, me: &Consumer) -> Result<Option<impl IntoView + use<>>, Failure> {
    let reader = Reader::current();
    let row = |it: BalanceTransfer| {
        let (title, href) = (
            format!("{} to {}", it.source.card_name, it.target.card_name),
            Some(format!("/balances/transfers/{}", it.id)),
        );
        let (detail, text) = (capitalised(&reader.day(RawId::from(it.id).time())), reader.money(it.amount));
        view! {
            <Row title detail href icon=Some(lu::LuArrowLeftRight) badge=Some(badge(&it.progress))>
                <Figure text />
            </Row>
        }
    };
    let rows: Vec<_> =
        balance_transfers::list(visit, me, Cursor::first(LISTED)).await?.items.into_iter().map(row).collect();
    Ok((!rows.is_empty()).then(|| {
        view! {
            <Card title="Balance transfers">
                <Rows>{rows}</Rows>
            </Card>
        }
    }))
}

fn steps(it: &BalanceTransfer) -> impl IntoView + use<> {
    let (source, target) = (&it.source.issuer_name, &it.target.issuer_name);
    let mut steps = vec![
        (Stage::AskingTarget, format!("{target} agrees to take the debt")),
        (Stage::AskingSource, format!("{source} agrees to be paid")),
        (Stage::ChargingTarget, format!("{target} adds it to {}", it.target.card_name)),
        (Stage::PayingSource, format!("{source} takes it off {}", it.source.card_name)),
    ];
    let mut failed = None;
    if let Some((side, _)) = it.progress.failure {
        let asked = if side == Side::Target { 1 } else { 2 };
        steps.truncate(asked);
        failed = steps.last().map(|step| step.0);
        let withdrawals = [(Stage::WithdrawingFromTarget, target), (Stage::WithdrawingFromSource, source)];
        steps.extend(
            withdrawals
                .into_iter()
                .take(asked)
                .map(|(stage, name)| (stage, format!("{name} confirms that it is called off"))),
        );
    }
    let row = |(stage, title): (Stage, String)| {
        let (icon, tone, detail) = match stage.cmp(&it.progress.stage) {
            _ if failed == Some(stage) => (lu::LuX, Tone::Bad, "It ended here"),
            std::cmp::Ordering::Less => (lu::LuCheck, Tone::Good, "Done"),
            std::cmp::Ordering::Equal if it.silences > 0 => {
                (lu::LuHourglass, Tone::Warn, "No answer yet. It will be asked again")
            }
            std::cmp::Ordering::Equal => (lu::LuHourglass, Tone::Warn, "Asking"),
            std::cmp::Ordering::Greater => (lu::LuCircleDashed, Tone::Neutral, "To come"),
        };
        view! { <Row title detail icon=Some(icon) tone /> }
    };
    steps.into_iter().map(row).collect_view()
}

fn outcome(it: &BalanceTransfer) -> (String, Option<String>) {
    let stays = format!("The debt stays on {}", it.source.card_name);
    let Some((side, cause)) = &it.progress.failure else {
        return match it.progress.stage {
            Stage::Done => (format!("The debt is now on {}", it.target.card_name), None),
            Stage::AskingTarget | Stage::AskingSource => ("Waiting for both banks to agree".into(), Some("If either does not within ten minutes, nothing moves.".into())),
            _ => ("Both banks have agreed".into(), Some("Your wallet shows the new balances. Billfold keeps asking until each bank has posted it.".into())),
        };
    };
    let who = &it.party(*side).issuer_name;
    let why = match cause {
        Cause::Refusal(Some(reason)) => format!("{who} said no: {reason}"),
        Cause::Refusal(None) => format!("{who} said no."),
        Cause::Silence => format!("{who} did not answer in time."),
        Cause::Removal => "One of the cards left your wallet.".to_owned(),
    };
    (stays, Some(why))
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let (it, reader) =
        (balance_transfers::view(&visit, &visit.consumer()?, visit.id()?).await?, Reader::current());
    let ((title, detail), (tone, _), steps) = (outcome(&it), badge(&it.progress), steps(&it));
    let facts = vec![
        ("Amount", Some(reader.money(it.amount))),
        ("Fee", (it.fee.minor > 0).then(|| reader.money(it.fee))),
        ("From", Some(it.source.card_name)),
        ("To", Some(it.target.card_name)),
        ("Begun", Some(reader.moment(RawId::from(it.id).time()))),
    ];
    let body = view! {
        <Callout tone icon=lu::LuArrowLeftRight title detail=detail.unwrap_or_default() />
        <Columns>
            <Card title="Progress">
                <Rows>{steps}</Rows>
            </Card>
            <Card title="Details">
                <Facts facts />
            </Card>
        </Columns>
    };
    Ok(Page::new("Balance transfer", body).back("Balances", "/balances"))
}
