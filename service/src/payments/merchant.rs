//! What a merchant does with payments, through the API or the console.

use billfold_domain::{
    access::Action,
    decision::DeclineCode,
    id::{PaymentId, RefundId},
    input::{self, NOTE_CHARS_MAX},
    money::Money,
    payments::{Capture, Item, Progress, Refusal, Status},
    spend::{Channel, Purchase},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{Open, Payee, Payment, Proposal, place};
use crate::{
    Cursor, Error, IdempotencyKey, Merchant, Paged, Result, Service,
    connections::{self, Handle},
    db::Conn,
    idempotency::once,
    outbox::{Event, EventKind, events},
    tx::Tx,
};

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Charge {
    pub handle: Handle,
    pub amount: Money,
    pub capture: Capture,
    /// The merchant's usual one, if `None`.
    pub channel: Option<Channel>,
    pub description: Option<String>,
    pub items: Vec<Item>,
}

impl Charge {
    pub fn new(handle: Handle, amount: Money) -> Self {
        Self {
            handle,
            amount,
            capture: Capture::Immediate,
            channel: None,
            description: None,
            items: Vec::new(),
        }
    }
}

/// A payment as its merchant sees it: no device and no rules. Kept as JSON for repeats of a request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sale {
    pub id: PaymentId,
    pub handle: Handle,
    pub progress: Progress,
    pub channel: Channel,
    pub description: Option<String>,
    pub items: Vec<Item>,
    pub decline_code: Option<DeclineCode>,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
}

impl TryFrom<Payment> for Sale {
    type Error = Error;

    fn try_from(payment: Payment) -> Result<Self> {
        let Payment { id, spend, payee, progress, description, items, decline_code, expires_at, .. } =
            payment;
        let (handle, Purchase { channel, .. }) = payee.handle().zip(spend.purchase).ok_or(Error::NotFound)?;
        Ok(Self {
            id,
            handle,
            progress,
            channel,
            description,
            items,
            decline_code,
            created_at: spend.at,
            expires_at,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Refund {
    pub id: RefundId,
    pub payment: PaymentId,
    pub amount: Money,
    pub created_at: Timestamp,
}

/// Fails with [`Error::Declined`] if the decision says no.
pub async fn charge(
    service: &Service,
    merchant: &Merchant,
    charge: Charge,
    key: &IdempotencyKey,
) -> Result<Sale> {
    let claim = key.claim(merchant.id, "charge", &charge)?;
    let Charge { handle, amount, capture, channel, description, items } = charge;
    let amount =
        Money::movable(amount.minor, amount.currency).map_err(|bad| Error::invalid("amount", bad))?;
    let description = input::optional_line("description", &description.unwrap_or_default(), NOTE_CHARS_MAX)?;
    let items = Item::checked(items)?;

    let mut tx = service.begin().await?;
    once!(tx, claim, {
        let payer = connections::of_merchant(&mut tx, merchant, handle.customer).await?.person;
        // Read again under the lock: disconnecting removes the cap, so a charge queued behind it must not go on.
        tx.lock(&[payer], &[]).await?;
        let connection = connections::of_merchant(&mut tx, merchant, handle.customer).await?;
        let (_, device) = connection
            .reference
            .filter(|&(reference, _)| reference == handle.reference)
            .ok_or(Error::NotFound)?;
        let purchase = Purchase {
            merchant: merchant.id,
            mcc: merchant.mcc,
            country: merchant.country,
            channel: channel.unwrap_or(merchant.channel),
            first_time: !connection.ever_paid,
        };
        let proposal = Proposal {
            payer,
            device,
            amount,
            payee: Payee::Merchant(merchant.id, handle),
            payee_name: merchant.name.clone(),
            purchase: Some(purchase),
            capture,
            description,
            items,
        };
        let payment = place(&mut tx, proposal).await?;
        if let Some(code) = payment.decline_code {
            tx.commit().await?;
            return Err(Error::Declined { payment: payment.id, code });
        }
        Sale::try_from(payment)?
    })
}

async fn find(conn: &mut Conn, merchant: &Merchant, action: Action, id: PaymentId) -> Result<Payment> {
    let payment = Payment::get(conn, id).await?;
    merchant.access().require(action, payment.object())?;
    Ok(payment)
}

async fn step(
    tx: &mut Tx<'_>,
    merchant: &Merchant,
    id: PaymentId,
    step: impl FnOnce(Progress) -> Result<Progress, Refusal>,
) -> Result<(Payment, Event)> {
    let seen = find(tx, merchant, Action::Manage, id).await?;
    let open = Open::lock(tx, &seen).await?;
    let next = step(open.progress_at(tx.now()))?;
    open.move_to(tx, next).await
}

/// Takes `minor` units, or the whole amount, and releases the rest of the hold.
pub async fn capture(
    service: &Service,
    merchant: &Merchant,
    id: PaymentId,
    minor: Option<i64>,
    key: &IdempotencyKey,
) -> Result<Sale> {
    let claim = key.claim(merchant.id, &format!("capture {id}"), &minor)?;
    let mut tx = service.begin().await?;
    once!(
        tx,
        claim,
        Sale::try_from(step(&mut tx, merchant, id, |progress| progress.capture(minor)).await?.0)?
    )
}

pub async fn void(
    service: &Service,
    merchant: &Merchant,
    id: PaymentId,
    key: &IdempotencyKey,
) -> Result<Sale> {
    let claim = key.claim(merchant.id, &format!("void {id}"), &())?;
    let mut tx = service.begin().await?;
    once!(tx, claim, Sale::try_from(step(&mut tx, merchant, id, Progress::void).await?.0)?)
}

/// The money goes back to the devices that paid, whatever has become of the bond or the connection.
pub async fn refund(
    service: &Service,
    merchant: &Merchant,
    id: PaymentId,
    minor: i64,
    key: &IdempotencyKey,
) -> Result<Refund> {
    let claim = key.claim(merchant.id, &format!("refund {id}"), &minor)?;
    let mut tx = service.begin().await?;
    once!(tx, claim, {
        let (payment, event) = step(&mut tx, merchant, id, |progress| progress.refund(minor)).await?;
        Refund {
            id: event.id.into(),
            payment: id,
            amount: payment.spend.amount.with(minor),
            created_at: event.at,
        }
    })
}

pub async fn get(service: &Service, merchant: &Merchant, id: PaymentId) -> Result<Sale> {
    find(&mut service.read().await?, merchant, Action::View, id).await?.try_into()
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SaleLine {
    pub sale: Sale,
    /// If the person is still connected, and shares it.
    pub customer_name: Option<String>,
}

async fn with_names(conn: &mut Conn, sales: Vec<Sale>) -> Result<Vec<SaleLine>> {
    let customers =
        connections::several(conn, sales.iter().map(|sale| sale.handle.customer).collect()).await?;
    let name =
        |sale: &Sale| customers.iter().find(|c| c.id == sale.handle.customer).and_then(|c| c.name.clone());
    Ok(sales.into_iter().map(|sale| SaleLine { customer_name: name(&sale), sale }).collect())
}

pub async fn list(
    service: &Service,
    merchant: &Merchant,
    status: Option<Status>,
    cursor: Cursor,
) -> Result<Paged<SaleLine>> {
    let mut conn = service.read().await?;
    let query = sql!(
        "SELECT * FROM payments WHERE merchant_id = $1 AND id < $2 AND status = COALESCE($3, status) ORDER BY id DESC LIMIT $4",
        merchant.id,
        cursor.before,
        status,
        cursor.rows(),
    );
    let sales = conn.all(query, |row| Payment::from_row(row)?.try_into()).await?;
    Ok(cursor.page(with_names(&mut conn, sales).await?, |line| line.sale.id))
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SaleFile {
    pub line: SaleLine,
    pub events: Vec<Event>,
}

pub async fn file(service: &Service, merchant: &Merchant, id: PaymentId) -> Result<SaleFile> {
    let sale = get(service, merchant, id).await?;
    let mut conn = service.read().await?;
    let mut events = events::of(&mut conn, id).await?;
    // Who approved or refused is the family's business.
    events.retain(|event| !matches!(event.kind, EventKind::ApprovalGiven | EventKind::ApprovalRefused));
    Ok(SaleFile { line: with_names(&mut conn, vec![sale]).await?.pop().ok_or(Error::NotFound)?, events })
}
