//! A merchant's payments, with capture, void and refund.

use billfold_domain::{decision::DeclineCode, id::PaymentId, money::Money, payments::Status};
use billfold_service::payments::{self, SaleFile, SaleLine};

use crate::pages::{
    activity::{
        figure,
        payment::{Figures, Items, Timeline},
        status_badge,
    },
    prelude::*,
};

pub(in crate::pages) async fn list(visit: Visit) -> Result<Page, Failure> {
    let status = Status::from_name(visit.query().text("status"));
    let page = payments::list(&visit, &visit.merchant().await?, status, visit.cursor()).await?;
    let filters = [
        ("All", None),
        ("Paid", Some(Status::Captured)),
        ("On hold", Some(Status::Authorized)),
        ("Needs approval", Some(Status::PendingApproval)),
        ("Declined", Some(Status::Declined)),
    ];
    let tab = |(label, each): (&str, Option<Status>)| {
        (
            label.to_owned(),
            visit.link(&[("status", each.map_or("", Status::name)), ("before", "")]),
            each == status,
        )
    };
    let tabs = filters.map(tab).into();
    Ok(Page::new(
        "Payments",
        view! { <Tabs label="Status" tabs/><Card><SaleRows lines=page.items/></Card><Pager next=page.next/> },
    ))
}

fn customer(line: &SaleLine) -> String {
    line.customer_name.clone().unwrap_or_else(|| "A customer".to_owned())
}

#[component]
pub(super) fn SaleRows(lines: Vec<SaleLine>) -> impl IntoView {
    let text = "No payments here yet. Charge a customer through the API, or from the Customers page.";
    let empty = lines.is_empty().then(|| view! { <Empty icon=lu::LuReceipt text/> });
    let row = |line: SaleLine| {
        let (title, sale) = (customer(&line), line.sale);
        let detail = dotted([sale.description, Some(Reader::current().moment(sale.created_at))]);
        let href = Some(format!("/partner/payments/{}", sale.id));
        view! { <Row title detail href badge=status_badge(sale.progress)>{figure(sale.progress, "")}</Row> }
    };
    view! { {empty}<Rows>{lines.into_iter().map(row).collect_view()}</Rows> }
}

pub(in crate::pages) async fn page(visit: Visit) -> Result<Page, Failure> {
    let SaleFile { line, events, .. } = payments::file(&visit, &visit.merchant().await?, visit.id()?).await?;
    let (title, sale) = (customer(&line), line.sale);
    let (id, progress) = (sale.id, sale.progress);
    let why = sale.decline_code.map(|code| match code {
        DeclineCode::InsufficientFunds => "Not enough money",
        DeclineCode::LimitExceeded => "A spending limit",
        DeclineCode::CurrencyMismatch => "Another currency",
        DeclineCode::Declined => "The customer’s wallet said no",
    });
    let facts = vec![
        ("When", Some(Reader::current().moment(sale.created_at))),
        ("Declined for", why.map(str::to_owned)),
        ("Description", sale.description),
        ("Paid", Some(capitalised(sale.channel.phrase()))),
        ("Payment id", Some(id.to_string())),
        ("Customer id", Some(sale.handle.customer.to_string())),
    ];
    let events = events.into_iter().map(|event| (event, None)).collect();
    let body = view! {
        <Columns>
            <Stack><Figures progress expires_at=sale.expires_at facts/></Stack>
            <Stack><Timeline events amount=progress.amount/><Items items=sale.items amount=progress.amount/></Stack>
        </Columns>
    };

    let capturable = (progress.status == Status::Authorized).then_some(progress.amount);
    let refundable = Some(progress.settled()).filter(|settled| settled.minor > 0);
    let voidable = progress.status.is_open().then_some(id);
    let actions = view! {
        {voidable.map(|_| view! { <Button href=open("void") look=Look::Danger>"Cancel payment"</Button> })}
        {capturable.map(|_| view! { <Button href=open("capture") look=Look::Primary>"Capture"</Button> })}
        {refundable.map(|_| view! { <Button href=open("refund")>"Refund"</Button> })}
    };
    Ok(Page::new(title, body)
        .back("Payments", "/partner/payments")
        .actions(actions)
        .dialog_for(capturable, "capture", "Capture", |most| amount_form(CapturePayment::PATH, id, most))
        .dialog_for(refundable, "refund", "Refund", |most| amount_form(RefundPayment::PATH, id, most))
        .dialog_for(voidable, "void", "Cancel this payment?", |id| {
            view! {
                <Form action=VoidPayment::PATH submit="Cancel payment" look=Look::Danger>
                    <Hidden name="payment" value=id/>
                    <Note>"The hold is released to the customer, and nothing can be captured afterwards."</Note>
                </Form>
            }
        }))
}

fn amount_form(action: &'static str, payment: PaymentId, most: Money) -> impl IntoView {
    view! {
        <Form action submit="Continue">
            <Hidden name="payment" value=payment/>
            <Hidden name="currency" value=most.currency/>
            <Amount currency=most.currency value=Some(most) hint=format!("At most {}.", Reader::current().money(most))/>
        </Form>
    }
}

/// The amount that was typed, once confirmed by the sentence that `question` makes of it.
pub(super) fn confirmed_amount(
    visit: &Visit,
    fields: &Fields,
    question: fn(&str) -> String,
) -> Result<(Money, String), Failure> {
    let locale = visit.user()?.profile.locale;
    let amount = fields.money("amount", fields.parse("currency")?, locale)?;
    fields.confirm(question(&locale.money(amount)))?;
    Ok((amount, locale.money(amount)))
}

#[server(endpoint = "capture_payment", input = Json)]
async fn capture_payment(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let merchant = visit.merchant().await?;
    let (amount, shown) =
        confirmed_amount(&visit, &fields, |shown| format!("Take {shown} and release the rest of the hold?"))?;
    payments::capture(&visit, &merchant, fields.id("payment")?, Some(amount.minor), &fields.once()?).await?;
    Ok(Done::saying(format!("Captured {shown}.")))
}

#[server(endpoint = "refund_payment", input = Json)]
async fn refund_payment(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let merchant = visit.merchant().await?;
    let (amount, shown) = confirmed_amount(&visit, &fields, |shown| {
        format!("Send {shown} back to the customer? This cannot be undone.")
    })?;
    payments::refund(&visit, &merchant, fields.id("payment")?, amount.minor, &fields.once()?).await?;
    Ok(Done::saying(format!("Refunded {shown}.")))
}

#[server(endpoint = "void_payment", input = Json)]
async fn void_payment(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    payments::void(&visit, &visit.merchant().await?, fields.id("payment")?, &fields.once()?).await?;
    Ok(Done::saying("Payment cancelled."))
}
