//! Payments: purchases from merchants and transfers between bonded people.

mod history;
mod merchant;
mod place;
mod record;
mod settle;
mod transfer;
mod views;

pub use history::Volume;
pub(crate) use history::{Source, audit, each_spent, page, several, volume};
pub use merchant::{
    Charge, Refund, Sale, SaleFile, SaleLine, capture, charge, file, get, list, refund, void,
};
pub(crate) use place::{Proposal, place};
pub(crate) use record::{Payee, Payment};
pub(crate) use settle::{Open, expire};
pub use transfer::{Sent, Transfer, send};
pub(crate) use views::summarise;
pub use views::{Explained, Flow, PaymentDetail, PaymentSummary, detail};
