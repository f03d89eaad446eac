//! Questions that one person must answer for another.

mod answer;
mod inbox;

pub(crate) use answer::could_ask;
pub use answer::{Answer, Answered, answer, ask_to_allow_once};
use billfold_domain::{
    id::{ApprovalId, PersonId, RawId},
    locale::Locale,
    named_enum,
    payments::Status,
};
pub(crate) use inbox::about;
pub use inbox::{Inbox, Request, inbox, waiting, waiting_count};
use jiff::Timestamp;

use crate::{
    Result,
    db::{Conn, Row},
    notifications::{About, Topic, notify},
    payments::Payment,
    people,
    tx::Tx,
};

named_enum! {
    pub enum Question {
        /// May this payment, whose money is on hold, go ahead?
        Pay = "pay",
        /// May this declined payment be tried again?
        AllowOnce = "allow_once",
        /// May the child end this bond?
        Leave = "leave",
    }
}

named_enum! {
    pub enum State {
        Waiting = "waiting",
        Approved = "approved",
        Declined = "declined",
        Expired = "expired",
        /// Settled some other way: voided, declined by somebody else, or the bond ended.
        Withdrawn = "withdrawn",
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Approval {
    id: ApprovalId,
    pub(crate) question: Question,
    pub(crate) subject: RawId,
    asker: PersonId,
    pub(crate) approver: PersonId,
    state: State,
    deadline: Timestamp,
}

impl Approval {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            question: row.get("question")?,
            subject: row.get("subject")?,
            asker: row.get("asker_id")?,
            approver: row.get("approver_id")?,
            state: row.get("state")?,
            deadline: row.get("deadline")?,
        })
    }

    fn state_at(self, now: Timestamp) -> State {
        if self.state == State::Waiting && self.deadline <= now { State::Expired } else { self.state }
    }

    pub(crate) fn is_waiting(self, now: Timestamp) -> bool {
        self.state_at(now) == State::Waiting
    }
}

pub(crate) async fn on(conn: &mut Conn, subject: RawId) -> Result<Vec<Approval>> {
    conn.all(
        sql!("SELECT * FROM approvals WHERE subject = $1 ORDER BY id DESC LIMIT 20", subject),
        Approval::from_row,
    )
    .await
}

/// What `asker` has asked and nobody has answered, even past its deadline.
pub(crate) async fn unanswered(conn: &mut Conn, asker: PersonId) -> Result<Vec<Approval>> {
    conn.all(
        sql!("SELECT * FROM approvals WHERE asker_id = $1 AND state = 'waiting'", asker),
        Approval::from_row,
    )
    .await
}

pub(crate) struct Ask {
    pub(crate) question: Question,
    pub(crate) subject: RawId,
    pub(crate) asker: PersonId,
    pub(crate) deadline: Timestamp,
}

impl Ask {
    /// Puts the question to `approver`. `wish` completes "Theo wants to …".
    pub(crate) async fn put_to(
        &self,
        tx: &mut Tx<'_>,
        approver: PersonId,
        wish: impl FnOnce(Locale) -> String,
    ) -> Result<()> {
        let (id, now): (ApprovalId, _) = (tx.new_id(), tx.now());
        tx.defer(sql!(
            "INSERT INTO approvals (id, question, subject, asker_id, approver_id, state, created_at, deadline)
             VALUES ($1, $2, $3, $4, $5, 'waiting', $6, $7)",
            id,
            self.question,
            self.subject,
            self.asker,
            approver,
            now,
            self.deadline,
        ));
        tx.touch([self.asker, approver]);
        let who = if approver == self.asker {
            "Confirm that you want".to_owned()
        } else {
            format!("{} wants", people::first_name_of(tx, self.asker).await?)
        };
        notify(tx, approver, Topic::Approvals, About::Approvals, |locale| {
            format!("{who} to {}.", wish(locale))
        })
        .await
    }
}

pub(crate) async fn ask_to_pay(
    tx: &mut Tx<'_>,
    payment: &Payment,
    approvers: &[PersonId],
    deadline: Timestamp,
) -> Result<()> {
    let ask =
        Ask { question: Question::Pay, subject: payment.id.into(), asker: payment.spend.payer, deadline };
    for &approver in approvers {
        ask.put_to(tx, approver, |locale| payment.wish(locale)).await?;
    }
    Ok(())
}

pub(crate) fn settle(tx: &mut Tx<'_>, approval: Approval, state: State) {
    tx.defer(sql!("UPDATE approvals SET state = $2 WHERE id = $1", approval.id, state));
    tx.touch([approval.asker, approval.approver]);
}

/// Takes a payment that is no longer waiting out of everyone's inbox.
pub(crate) async fn close_for_payment(tx: &mut Tx<'_>, payment: &Payment) -> Result<()> {
    let state = if payment.progress.status == Status::Expired { State::Expired } else { State::Withdrawn };
    for approval in on(tx, payment.id.into()).await? {
        if approval.state == State::Waiting {
            settle(tx, approval, state);
        }
    }
    Ok(())
}
