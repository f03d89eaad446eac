//! Asking for money, answering those who ask, and splitting a payment.

use billfold_domain::{
    id::{PaymentId, PersonId, RequestId},
    input::Invalid,
    money::Money,
    rules::words::listed,
    transfers::equal_share,
};
use billfold_service::{
    Consumer,
    devices::{self, DeviceView},
    payments::{self, Flow, PaymentSummary, Purpose},
    transfers::{
        self, Addressee,
        payees::{self, Contact},
        requests::{self, Request, SHARES_MAX, Status},
    },
};

use super::send::{addressee, currencies, fee_sentence, who_fields};
use crate::pages::{activity::outcome, prelude::*};

/// One that waits for the viewer.
pub(in crate::pages) fn callout(request: &Request) -> AnyView {
    let (name, id, detail) =
        (request.other_name.clone(), request.id, request.note.clone().unwrap_or("They left no note.".into()));
    let title = format!("{name} asks you for {}", Reader::current().money(request.amount));
    view! {
        <Callout tone=Tone::Warn name title detail>
            <Press action=DeclineRequest::PATH with=vec![("request", id.to_string())]>
                "Decline"
            </Press>
            <Button href=format!("/transfers?open=pay&item={id}") look=Look::Primary>
                "Pay"
            </Button>
        </Callout>
    }
    .into_any()
}

pub(super) fn row(request: &Request, me: PersonId) -> AnyView {
    let (reader, is_mine, id) = (Reader::current(), request.asker == me, request.id);
    let badge = Some(match request.status {
        Status::Open => (Tone::Warn, "Not paid yet"),
        Status::Paying => (Tone::Warn, "Needs approval"),
        Status::Paid => (Tone::Good, "Paid"),
        Status::Declined => (Tone::Bad, "Declined"),
        Status::Cancelled => (Tone::Neutral, "Withdrawn"),
    });
    let title =
        if is_mine { request.other_name.clone() } else { format!("{} asked you", request.other_name) };
    let detail = capitalised(&dotted([
        request.note.clone(),
        Some(reader.day(billfold_domain::id::RawId::from(id).time())),
    ]));
    let below = (is_mine && request.status == Status::Open).then(|| {
        view! {
            <Buttons>
                <Button href=format!("/transfers?open=code&item={id}") icon=lu::LuQrCode>
                    "Code"
                </Button>
                <Press action=CancelRequest::PATH with=vec![("request", id.to_string())]>
                    "Withdraw"
                </Press>
            </Buttons>
        }
        .into_any()
    });
    let (text, void) = (reader.money(request.amount), request.status > Status::Paid);
    view! {
        <Row title detail badge below>
            <Figure text void />
        </Row>
    }
    .into_any()
}

pub(super) fn ask_form(contacts: &[Contact], devices: &[DeviceView]) -> impl IntoView + use<> {
    let (who, choices) = (
        contacts.to_vec(),
        currencies(devices).into_iter().map(|currency| choice(currency, currency)).collect(),
    );
    view! {
        <Form action=AskForMoney::PATH submit="Continue">
            {who_fields("Ask", &who)}
            <Pairs>
                <Amount />
                <Select name="currency" label="Currency" choices />
            </Pairs>
            <Field name="note" label="What for (optional)" />
        </Form>
    }
}

pub(super) fn pay_dialog(page: Page, waiting: &[Request], devices: &[DeviceView]) -> Page {
    let request =
        waiting.iter().find(|request| request.id.to_string() == Visit::current().query().text("item"));
    page.dialog_for(request, "pay", "Pay this request", |request| {
        let choices = devices
            .iter()
            .filter(|device| device.is_own_balance() && device.currency == request.amount.currency)
            .map(device_choice)
            .collect();
        let (id, summary) = (
            request.id,
            format!("{} asks you for {}.", request.other_name, Reader::current().money(request.amount)),
        );
        view! {
            <Form action=PayRequest::PATH submit="Continue">
                <Hidden name="request" value=id />
                <Note>{summary}</Note>
                <Select name="from" label="From" choices />
            </Form>
        }
    })
}

pub(super) fn code_dialog(page: Page) -> Page {
    let visit = Visit::current();
    page.dialog_for(visit.query().id::<RequestId>("item").ok(), "code", "Let them scan this", |id| {
        view! {
            <QrCode text=format!("{}/requests/{id}", visit.public_url()) />
            <Note>"It opens the request in their wallet, and in nobody else’s."</Note>
        }
    })
}

/// Where a request's code leads.
pub(in crate::pages) async fn code_page(visit: Visit) -> Result<Page, Failure> {
    let request = requests::view(&visit, &visit.consumer()?, visit.id()?).await?;
    let body = if request.status == Status::Open {
        callout(&request)
    } else {
        view! {
            <Card>
                <Rows>{row(&request, request.payer)}</Rows>
            </Card>
        }
        .into_any()
    };
    Ok(Page::new("A request for money", view! { <Narrow>{body}</Narrow> }).back("Transfers", "/transfers"))
}

/// On a payment's page: who has been asked for a share and who has paid, and the people who could be.
pub(in crate::pages) struct Split {
    payment: PaymentId,
    contacts: Vec<Contact>,
    shares: Vec<Request>,
}

impl Split {
    /// `None` unless the viewer paid somebody, and still has.
    pub(in crate::pages) async fn load(
        visit: &Visit,
        me: &Consumer,
        payment: &PaymentSummary,
    ) -> Result<Option<Self>, Failure> {
        if payment.flow != Flow::Mine
            || payment.progress.settled().minor == 0
            || payment.purpose.as_ref().is_some_and(Purpose::is_move)
        {
            return Ok(None);
        }
        Ok(Some(Self {
            payment: payment.id,
            contacts: payees::contacts(visit, me).await?,
            shares: requests::shares(visit, me, payment.id).await?,
        }))
    }

    pub(in crate::pages) fn card(&self) -> impl IntoView + use<> {
        let rows = self.shares.iter().map(|share| row(share, share.asker)).collect();
        view! {
            <Section
                title="Shares"
                link=Some(("Split it", open("split")))
                empty="Ask others for their share, and see here who has paid."
                rows
            />
        }
    }

    pub(in crate::pages) fn dialog(self, page: Page) -> Page {
        let (id, choices): (_, Vec<_>) = (
            self.payment,
            self.contacts.iter().map(|contact| choice(contact.person, &contact.name)).collect(),
        );
        page.dialog("split", "Split this payment", || {
            view! {
                <Form action=SplitPayment::PATH submit="Continue">
                    <Hidden name="payment" value=id />
                    {(!choices.is_empty()).then(|| view! { <Checks name="people" label="With" choices /> })}
                    <Field name="to" label="Others, by handle or e-mail" hint="Separate them with commas." />
                    <Amount label="Each owes" hint="Leave it blank for equal shares, yours included." />
                </Form>
            }
        })
    }
}

pub(super) async fn confirm_and_ask(
    visit: &Visit,
    fields: &Fields,
    who: &Addressee,
    amount: Money,
    note: &str,
) -> Result<Done, Failure> {
    let me = visit.consumer()?;
    fields.confirm(format!("Ask {} for {}?", who.label, me.profile.locale.money(amount)))?;
    requests::ask(visit, &me, who, amount, note, &fields.once()?).await?;
    Ok(Done::saying("Asked. You are told when they answer."))
}

#[server(endpoint = "ask_for_money", input = Json)]
async fn ask_for_money(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let me = visit.consumer()?;
    let amount = fields.money("amount", fields.parse("currency")?, me.profile.locale)?;
    confirm_and_ask(&visit, &fields, &addressee(&visit, &me, &fields).await?, amount, fields.text("note"))
        .await
}

#[server(endpoint = "split_payment", input = Json)]
async fn split_payment(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, id) = (visit.consumer()?, fields.id("payment")?);
    let (total, locale) =
        (payments::detail(&visit, &me, id).await?.summary.progress.settled(), me.profile.locale);
    let named: Vec<_> = fields
        .all("people")
        .chain(fields.text("to").split([',', ' ', ';']).filter(|name| !name.is_empty()))
        .collect();
    if !(1..=SHARES_MAX).contains(&named.len()) {
        return Err(Invalid::new("to", format!("Choose from 1 to {SHARES_MAX} people.")).into());
    }
    let mut people = Vec::<Addressee>::new();
    for name in named {
        let found = transfers::look_up(&visit, &me, name).await?;
        people.extend(Some(found).filter(|found| !people.iter().any(|known| known.is_same_as(found))));
    }
    let share =
        fields.optional_money("amount", total.currency, locale)?.unwrap_or(equal_share(total, people.len()));
    let each = if people.len() > 1 { " each" } else { "" };
    fields.confirm(format!(
        "Ask {} for {}{each}?",
        listed(people.iter().map(|who| who.label.clone()), "and"),
        locale.money(share)
    ))?;
    let shares: Vec<_> = people.into_iter().map(|who| (who, share.minor)).collect();
    requests::split(&visit, &me, id, &shares, &fields.once()?).await?;
    Ok(Done::saying("Asked. This page shows who has paid."))
}

#[server(endpoint = "pay_request", input = Json)]
async fn pay_request(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    let (me, id, (from, _)) = (visit.consumer()?, fields.id("request")?, fields.device("from")?);
    let (Request { amount, other_name, .. }, device) =
        (requests::view(&visit, &me, id).await?, devices::view(&visit, &me, from).await?);
    let (what, fee) = (
        format!("{} to {other_name}", me.profile.locale.money(amount)),
        fee_sentence(&visit, &me, amount).await?,
    );
    fields.confirm(format!("Send {what} from {}?{fee} You cannot take it back.", device.name))?;
    outcome::after(
        &visit,
        requests::pay(&visit, &me, id, from, &fields.once()?).await,
        Done::saying(format!("Sent {what}.")),
    )
    .await
}

#[server(endpoint = "decline_request", input = Json)]
async fn decline_request(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    requests::decline(&visit, &visit.consumer()?, fields.id("request")?).await?;
    Ok(Done::saying("Declined."))
}

#[server(endpoint = "cancel_request", input = Json)]
async fn cancel_request(fields: Fields) -> Result<Done, Failure> {
    let visit = Visit::current();
    requests::cancel(&visit, &visit.consumer()?, fields.id("request")?).await?;
    Ok(Done::saying("Withdrawn."))
}
