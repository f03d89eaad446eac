//! The `payments` table.

use billfold_domain::{
    access::Object,
    decision::{DeclineCode, Reasons},
    id::{
        CheckoutId, CustomerId, DeviceId, PartnerId, PaymentId, PersonId, RawId, ReferenceId, SubscriptionId,
    },
    ledger::{Account, Entry},
    payments::{Capture, Draw, Item, Progress, Status},
    people::Address,
    spend::{Purchase, Spend},
};
use jiff::Timestamp;

use crate::{
    Result,
    db::{Conn, Json, Row},
};

#[derive(Clone, Debug)]
pub(crate) struct Payment {
    pub(crate) id: PaymentId,
    pub(crate) spend: Spend,
    pub(crate) payee: Payee,
    pub(crate) payee_name: String,
    pub(crate) progress: Progress,
    pub(crate) capture: Capture,
    pub(crate) description: Option<String>,
    pub(crate) items: Vec<Item>,
    pub(crate) shipping: Option<Address>,
    pub(crate) checkout: Option<CheckoutId>,
    pub(crate) subscription: Option<SubscriptionId>,
    pub(crate) draws: Vec<Draw>,
    pub(crate) reasons: Reasons,
    pub(crate) decline_code: Option<DeclineCode>,
    /// While the amount is on hold.
    pub(crate) expires_at: Option<Timestamp>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Payee {
    /// A checkout pays without a reference.
    Merchant(PartnerId, CustomerId, Option<ReferenceId>),
    Person(PersonId, DeviceId),
}

impl Payee {
    pub(crate) fn id(self) -> RawId {
        match self {
            Self::Merchant(merchant, ..) => merchant.into(),
            Self::Person(person, _) => person.into(),
        }
    }

    pub(crate) fn customer(self) -> Option<(CustomerId, Option<ReferenceId>)> {
        match self {
            Self::Merchant(_, customer, reference) => Some((customer, reference)),
            Self::Person(..) => None,
        }
    }

    pub(super) fn recipient(self) -> Option<(PersonId, DeviceId)> {
        match self {
            Self::Merchant(..) => None,
            Self::Person(person, device) => Some((person, device)),
        }
    }

    /// The devices that a payment from `devices` to this payee must lock.
    pub(crate) fn devices_with(self, mut devices: Vec<DeviceId>) -> Vec<DeviceId> {
        devices.extend(self.recipient().map(|(_, device)| device));
        devices
    }
}

pub(super) fn spend(row: &Row) -> Result<Spend> {
    let purchase = |merchant| -> Result<_> {
        Ok(Purchase {
            merchant,
            mcc: row.get("mcc")?,
            country: row.get("country")?,
            channel: row.get("channel")?,
            first_time: row.get("first_time")?,
            attended: row.get("attended")?,
        })
    };
    Ok(Spend {
        payer: row.get("payer_id")?,
        device: row.get("device_id")?,
        device_owner: row.get("device_owner_id")?,
        amount: row.money("amount")?,
        at: row.get("created_at")?,
        purchase: row.optional("merchant_id")?.map(purchase).transpose()?,
        split: row.optional("split")?.map(|Json(split)| split).unwrap_or_default(),
    })
}

pub(super) fn progress(row: &Row) -> Result<Progress> {
    Ok(Progress {
        status: row.get("status")?,
        amount: row.money("amount")?,
        captured: row.get("captured")?,
        refunded: row.get("refunded")?,
    })
}

impl Payment {
    pub(super) fn from_row(row: &Row) -> Result<Self> {
        let spend = spend(row)?;
        let payee = match spend.purchase {
            Some(Purchase { merchant, .. }) => {
                Payee::Merchant(merchant, row.get("customer_id")?, row.optional("reference_id")?)
            }
            None => Payee::Person(row.get("recipient_id")?, row.get("recipient_device_id")?),
        };
        Ok(Self {
            id: row.get("id")?,
            spend,
            payee,
            payee_name: row.get("payee_name")?,
            progress: progress(row)?,
            capture: row.get("capture")?,
            description: row.optional("description")?,
            items: row.json("items")?,
            shipping: row.optional("shipping")?.map(|Json(address)| address),
            checkout: row.optional("checkout_id")?,
            subscription: row.optional("subscription_id")?,
            draws: row.json("draws")?,
            reasons: row.json("reasons")?,
            decline_code: row.optional("decline_code")?,
            expires_at: row.optional("expires_at")?,
        })
    }

    pub(crate) async fn get(conn: &mut Conn, id: PaymentId) -> Result<Self> {
        conn.one(sql!("SELECT * FROM payments WHERE id = $1", id), Self::from_row).await
    }

    /// The person who has received the money. Until they have, the transfer is not theirs to see.
    pub(crate) fn paid_person(&self) -> Option<PersonId> {
        self.payee.recipient().filter(|_| self.progress.status == Status::Captured).map(|(person, _)| person)
    }

    pub(crate) fn object(&self) -> Object<'_> {
        Object::Payment { spend: &self.spend, recipient: self.paid_person() }
    }

    /// The entry that takes the ledger from `before` to where this payment stands.
    pub(super) fn entry_since(&self, before: Progress) -> Result<Entry> {
        let payee = match self.payee {
            Payee::Merchant(merchant, ..) => Account::merchant(merchant),
            Payee::Person(_, device) => Account::available(device),
        };
        Ok(before.entry_to(self.progress, &self.draws, payee)?)
    }

    pub(super) fn insert(&self, conn: &mut Conn) {
        let Self { spend, progress, .. } = self;
        let ((customer, reference), (recipient, recipient_device)) =
            (self.payee.customer().unzip(), self.payee.recipient().unzip());
        conn.defer(sql!(
            "INSERT INTO payments (id, payer_id, device_id, device_owner_id, status, amount, currency, captured,
                 refunded, capture, payee_name, merchant_id, customer_id, reference_id, mcc, country, channel,
                 first_time, recipient_id, recipient_device_id, description, items, draws, reasons, decline_code,
                 created_at, expires_at, attended, split, shipping, checkout_id, subscription_id)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20,
                 $21, $22, $23, $24, $25, $26, $27, $28, $29, $30, $31, $32)",
            self.id,
            spend.payer,
            spend.device,
            spend.device_owner,
            progress.status,
            spend.amount.minor,
            spend.amount.currency,
            progress.captured,
            progress.refunded,
            self.capture,
            self.payee_name,
            spend.purchase.map(|purchase| purchase.merchant),
            customer, reference.flatten(),
            spend.purchase.map(|purchase| purchase.mcc),
            spend.purchase.map(|purchase| purchase.country),
            spend.purchase.map(|purchase| purchase.channel),
            spend.purchase.map(|purchase| purchase.first_time),
            recipient,
            recipient_device,
            self.description,
            Json(&self.items),
            Json(&self.draws),
            Json(&self.reasons),
            self.decline_code,
            spend.at, self.expires_at, spend.purchase.map(|purchase| purchase.attended), (!spend.split.is_empty()).then_some(Json(spend.split)), self.shipping.as_ref().map(Json), self.checkout, self.subscription,
        ));
    }

    pub(super) fn update(&self, conn: &mut Conn) {
        conn.defer(sql!(
            "UPDATE payments SET status = $2, captured = $3, refunded = $4, reasons = $5, decline_code = $6, expires_at = $7
             WHERE id = $1",
            self.id,
            self.progress.status,
            self.progress.captured,
            self.progress.refunded,
            Json(&self.reasons),
            self.decline_code,
            self.expires_at,
        ));
    }
}
