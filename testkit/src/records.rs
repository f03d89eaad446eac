use billfold_domain::{
    devices::Art,
    id::{DeviceId, ImportId, ReceiptId},
    payments::Item,
    receipts::{Contents, Line},
};
use billfold_service::{
    IdempotencyKey, Result,
    activity::Whose,
    devices,
    history::{self, Entry, Search},
    imports,
    payments::Sale,
    receipts::merchant::{self, For, NewReceipt},
    worker,
};

use crate::{Person, Till, World, usd};

/// One of the files that the readers are tested on.
pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../formats/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn lines(lines: &[(&str, i64)]) -> Vec<Line> {
    lines
        .iter()
        .map(|&(name, minor)| Item { name: name.into(), quantity: 1, amount: Some(minor) }.into())
        .collect()
}

impl World {
    pub async fn bank_account(&self, person: &Person) -> DeviceId {
        devices::track(self, person, "Bank", Art::Slate, usd(0)).await.unwrap()
    }

    /// From the upload until it has finished.
    pub async fn import(&self, person: &Person, account: DeviceId, file: impl Into<Vec<u8>>) -> ImportId {
        let id = imports::upload(self, person, account, "statement", file.into()).await.unwrap();
        imports::confirm(self, person, id).await.unwrap();
        worker::run_due(self).await.unwrap();
        id
    }

    /// The household's purchases, oldest first.
    pub async fn purchases(&self, person: &Person) -> Vec<Entry> {
        let entries = history::export(self, person, &Search::of(Whose::Household)).await.unwrap();
        entries.into_iter().rev().filter(|entry| entry.label.is_some()).collect()
    }

    /// Of today, with no lines.
    pub fn receipt_from(&self, merchant: &str, minor: i64) -> Contents {
        Contents {
            merchant: merchant.into(),
            date: self.in_days(0),
            total: usd(minor),
            tax: None,
            number: None,
            lines: Vec::new(),
        }
    }

    pub async fn issue(&self, till: &Till, sale: For, lines: Vec<Line>) -> Result<ReceiptId> {
        merchant::issue(self, till, NewReceipt::new(sale, lines), &IdempotencyKey::NONE).await
    }

    /// Charges what the lines come to, and issues their receipt.
    pub async fn sell(&self, till: &Till, lines: Vec<Line>) -> (Sale, ReceiptId) {
        let sale = till.charge(lines.iter().filter_map(|line| line.item.amount).sum()).await.unwrap();
        let receipt = self.issue(till, For::Payment(sale.id), lines).await.unwrap();
        (sale, receipt)
    }
}
