//! Money entering and leaving wallets: cash at the operator's desk, and test cards in the sandbox.

mod cash;
pub(crate) mod rail;
mod top_up;

use billfold_domain::{
    id::{DeviceId, FundingId, PersonId, RawId},
    ledger::{Account, Entry},
    money::Money,
    named_enum,
};
pub use cash::{CashMovement, CashRecord, Direction, cash_book, decide_proposed, proposed, record_cash};
use jiff::Timestamp;
pub use rail::{TEST_CARDS, TestCard};
pub(crate) use top_up::reconcile;
pub use top_up::{TopUp, top_up};

use crate::{
    Cursor, Result,
    db::{Conn, Row},
    devices::Device,
    ledger,
    tx::Tx,
    verify::{BATCH_ROWS, Report},
};

named_enum! {
    pub enum Kind {
        CashIn = "cash_in",
        CashOut = "cash_out",
        /// The operator's corrections, in the person's favour and against.
        Credit = "credit",
        Debit = "debit",
        TestCard = "test_card",
    }
}

impl Kind {
    pub fn is_outgoing(self) -> bool {
        matches!(self, Self::CashOut | Self::Debit)
    }
}

named_enum! {
    pub enum Status {
        /// The rail has not answered yet.
        Pending = "pending",
        Completed = "completed",
        Failed = "failed",
        /// Waits for a second admin. Its owner sees neither this nor the next.
        Proposed = "proposed",
        Rejected = "rejected",
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Funding {
    pub id: FundingId,
    pub device: DeviceId,
    pub owner: PersonId,
    pub kind: Kind,
    pub status: Status,
    pub amount: Money,
    /// The admin's reason, or which card it was.
    pub note: String,
    pub at: Timestamp,
    card_token: Option<String>,
    pub recorded_by: Option<PersonId>,
}

impl Funding {
    fn new(tx: &Tx<'_>, device: &Device, kind: Kind, amount: Money, note: String) -> Self {
        Self {
            id: tx.new_id(),
            device: device.id,
            owner: device.owner,
            kind,
            status: Status::Completed,
            amount,
            note,
            at: tx.now(),
            card_token: None,
            recorded_by: None,
        }
    }

    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            device: row.get("device_id")?,
            owner: row.get("owner_id")?,
            kind: row.get("kind")?,
            status: row.get("status")?,
            amount: row.money("amount")?,
            note: row.get("note")?,
            at: row.get("created_at")?,
            card_token: row.optional("card_token")?,
            recorded_by: row.optional("recorded_by")?,
        })
    }

    /// What the ledger holds for this funding as it stands.
    fn entry(&self) -> Result<Entry> {
        let device = Account::available(self.device);
        Ok(match (self.status, self.kind) {
            (Status::Pending | Status::Failed | Status::Proposed | Status::Rejected, _) => Entry::default(),
            (Status::Completed, Kind::CashIn) => Entry::transfer(Account::CASH, device, self.amount)?,
            (Status::Completed, Kind::CashOut) => Entry::transfer(device, Account::CASH, self.amount)?,
            (Status::Completed, Kind::Credit) => Entry::transfer(Account::CORRECTIONS, device, self.amount)?,
            (Status::Completed, Kind::Debit) => Entry::transfer(device, Account::CORRECTIONS, self.amount)?,
            (Status::Completed, Kind::TestCard) => {
                Entry::transfer(Account::SANDBOX_RAIL, device, self.amount)?
            }
        })
    }

    fn insert(&self, tx: &mut Tx<'_>) -> Result<()> {
        tx.defer(sql!(
            "INSERT INTO fundings
                 (id, device_id, owner_id, kind, status, amount, currency, note, card_token, recorded_by, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
            self.id,
            self.device,
            self.owner,
            self.kind,
            self.status,
            self.amount.minor,
            self.amount.currency,
            self.note,
            self.card_token,
            self.recorded_by,
            self.at,
        ));
        ledger::post(tx, self.id, &self.entry()?);
        tx.touch([self.owner]);
        Ok(())
    }
}

/// A sandbox customer's opening balance.
pub(crate) fn grant_play_money(tx: &mut Tx<'_>, device: &Device, amount: Money) -> Result<()> {
    Funding::new(tx, device, Kind::TestCard, amount, "Opening balance".into()).insert(tx)
}

/// Up to a page of a person's fundings from `since` on.
pub(crate) async fn of_owner(
    conn: &mut Conn,
    owner: PersonId,
    since: Timestamp,
    cursor: Cursor,
) -> Result<Vec<Funding>> {
    let query = sql!(
        "SELECT * FROM fundings WHERE owner_id = $1 AND status NOT IN ('proposed', 'rejected') AND id >= $2 AND id < $3 ORDER BY id DESC LIMIT $4",
        owner,
        RawId::first_at(since),
        cursor.before,
        cursor.rows(),
    );
    conn.all(query, Funding::from_row).await
}

pub(crate) async fn several(conn: &mut Conn, ids: &[RawId]) -> Result<Vec<Funding>> {
    conn.all(sql!("SELECT * FROM fundings WHERE id IN ($list)").list(ids), Funding::from_row).await
}

/// Compares every funding with its entries. Returns how many have any.
pub(crate) async fn audit(conn: &mut Conn, report: &mut Report) -> Result<i64> {
    let (mut after, mut posted) = (RawId::MIN, 0);
    loop {
        let query = sql!("SELECT * FROM fundings WHERE id > $1 ORDER BY id LIMIT $2", after, BATCH_ROWS);
        let expected = conn.all(query, |row| Ok((row.get("id")?, Funding::from_row(row)?.entry()?))).await?;
        let Some(&(last, _)) = expected.last() else { return Ok(posted) };
        posted += ledger::audit::compare(conn, &expected, report).await?;
        after = last;
    }
}
