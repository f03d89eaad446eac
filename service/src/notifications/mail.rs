//! Mail. It is written in the transaction that causes it and sent afterwards by a job.

use std::time::Duration;

use billfold_domain::{
    id::{MailId, RawId},
    named_enum,
    people::Email,
};
use jiff::Timestamp;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
};
use secrecy::{ExposeSecret, SecretString};

use super::About;
use crate::{
    Admin, Cursor, Error, Paged, Result, Service,
    db::Row,
    outbox::{JobKind, jobs},
    tx::Tx,
};

/// For a whole delivery, and well inside a job's lease.
const SMTP_PATIENCE: Duration = Duration::from_secs(20);

const MAIL_LANE: RawId = RawId(1);

pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

#[derive(Debug, thiserror::Error)]
pub enum BadMailSettings {
    #[error("the SMTP URL is not valid: use smtps://user:password@host or smtp://host:587?tls=required")]
    Url,
    #[error("the sender is not an e-mail address")]
    Sender,
}

impl Mailer {
    pub fn new(url: &SecretString, from: &str) -> Result<Self, BadMailSettings> {
        let builder = AsyncSmtpTransport::<Tokio1Executor>::from_url(url.expose_secret())
            .map_err(|_| BadMailSettings::Url)?;
        Ok(Self { transport: builder.build(), from: from.parse().map_err(|_| BadMailSettings::Sender)? })
    }
}

named_enum! {
    pub enum MailState {
        /// There was no mail server. It is not sent later, when it would be stale.
        Kept = "kept",
        Queued = "queued",
        Sent = "sent",
        /// The mail server will never take it.
        Refused = "refused",
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mail {
    pub id: MailId,
    pub recipient: String,
    pub subject: String,
    pub body: String,
    pub state: MailState,
    pub at: Timestamp,
}

impl Mail {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            recipient: row.get("recipient")?,
            subject: row.get("subject")?,
            body: row.get("body")?,
            state: row.get("state")?,
            at: row.get("created_at")?,
        })
    }
}

/// Mail is stored as written, so it must hold no secret: its links work only for their addressee.
pub(crate) fn send(tx: &mut Tx<'_>, to: &Email, message: &str, about: About, footer: &str) {
    let (id, now): (MailId, _) = (tx.new_id(), tx.now());
    let state = if tx.service.sends_mail() { MailState::Queued } else { MailState::Kept };
    let body = format!("{message}\n\n{}{}\n\n{footer}\n", tx.service.public_url(), about.path());
    tx.defer(sql!(
        "INSERT INTO mail (id, recipient, subject, body, state, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
        id,
        to.as_str(),
        message.trim_end_matches('.'),
        body,
        state,
        now,
    ));
    if state == MailState::Queued {
        jobs::queue_in_lane(tx, JobKind::SendMail, id, MAIL_LANE);
    }
}

/// A crash after the server has taken a mail sends it again, with the same `Message-ID`.
pub(crate) async fn deliver(service: &Service, id: MailId) -> Result<()> {
    let mail =
        service.read().await?.one(sql!("SELECT * FROM mail WHERE id = $1", id), Mail::from_row).await?;
    let state = match &service.0.config.mailer {
        _ if mail.state != MailState::Queued => return Ok(()),
        Some(mailer) => mailer.hand_over(mail).await?,
        None => MailState::Kept,
    };
    let mut tx = service.begin().await?;
    tx.defer(sql!("UPDATE mail SET state = $2 WHERE id = $1", id, state));
    tx.commit().await
}

impl Mailer {
    async fn hand_over(&self, mail: Mail) -> Result<MailState> {
        let Ok(to) = mail.recipient.parse() else { return Ok(MailState::Refused) };
        let message = Message::builder()
            .from(self.from.clone())
            .to(to)
            .subject(mail.subject)
            .date(mail.at.into())
            .message_id(Some(format!("<{}@{}>", mail.id, self.from.email.domain())))
            .header(ContentType::TEXT_PLAIN)
            .body(mail.body)
            .map_err(Error::internal)?;
        match tokio::time::timeout(SMTP_PATIENCE, self.transport.send(message))
            .await
            .map_err(Error::unavailable)?
        {
            Ok(_) => Ok(MailState::Sent),
            // 55x is about this mail. Other permanent codes, such as a wrong password, are for the operator to mend.
            Err(error) if error.status().is_some_and(|code| code.to_string().starts_with("55")) => {
                Ok(MailState::Refused)
            }
            Err(error) => Err(Error::unavailable(error)),
        }
    }
}

/// Outside the sandbox an admin sees to whom mail went and how it fared, but not what it says.
pub async fn outbox(service: &Service, _admin: &Admin, cursor: Cursor) -> Result<Paged<Mail>> {
    let query = sql!(
        "SELECT id, recipient, state, created_at, $clause FROM mail WHERE id < $1 ORDER BY id DESC LIMIT $2",
        cursor.before,
        cursor.rows()
    );
    let text = if service.require_sandbox().is_ok() { "subject, body" } else { "'' AS subject, '' AS body" };
    Ok(cursor.page(service.read().await?.all(query.clause(text), Mail::from_row).await?, |mail| mail.id))
}
