//! What a payment is for, where that is more than a purchase or a plain transfer.

use billfold_domain::{
    id::{BillId, OrderId, PaymentId, RequestId},
    money::Money,
    rules::NamedMerchant,
    spend::Purchase,
};
use serde::{Deserialize, Serialize};

/// Stored as JSON.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Purpose {
    Bill(BillId),
    Request(RequestId),
    Order(OrderId),
    /// For someone with no wallet.
    Invitation,
    /// For one merchant, or for any.
    GiftCard(Option<NamedMerchant>),
    /// This and the rest stay in the payer's wallet.
    Move,
    TopUp,
    /// Into a credit line: for one purchase on it, or for what is due first.
    Repayment(Option<PaymentId>),
    /// With what it buys.
    Conversion(Money),
    /// To the device that paid this payment, for one of its lines. Rules see it as this purchase.
    Reallocation(PaymentId, Purchase),
}

impl Purpose {
    /// A move is not spending, so it meets only freezes and the rules on the device that it leaves.
    pub fn is_move(&self) -> bool {
        matches!(
            self,
            Self::Move | Self::TopUp | Self::Repayment(_) | Self::Conversion(_) | Self::Reallocation(..)
        )
    }
}
