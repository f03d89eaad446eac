//! Mail. It is written in the transaction that causes it and sent afterwards by a job.

use std::time::Duration;

use billfold_domain::{id::MailId, named_enum, people::Email};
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
    people::Person,
    tx::Tx,
    vault,
};

/// For a whole delivery, and well inside a job's lease.
const SMTP_PATIENCE: Duration = Duration::from_secs(20);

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
    fn from_row(service: &Service, row: &Row) -> Result<Self> {
        let id: MailId = row.get("id")?;
        let body = match row.optional::<Vec<u8>>("sealed_body")? {
            Some(sealed) => {
                String::from_utf8_lossy(vault::open(service, id.into(), &sealed)?.expose_secret())
                    .into_owned()
            }
            None => row.get("body")?,
        };
        Ok(Self {
            id,
            recipient: row.get("recipient")?,
            subject: row.get("subject")?,
            body,
            state: row.get("state")?,
            at: row.get("created_at")?,
        })
    }
}

/// This mail is stored as written, so it must hold no secret: its links work only for their addressee.
pub(crate) fn send(tx: &mut Tx<'_>, to: &Email, message: &str, about: About, footer: &str) {
    let body = format!("{message}\n\n{}{}\n\n{footer}\n", tx.service.public_url(), about.path());
    let id = tx.new_id();
    queue(tx, id, to, message.trim_end_matches('.'), (&body, None));
}

/// For a body that holds a code or a token. It is sealed, so a copy of the database does not give it away.
pub(crate) async fn send_secret(
    tx: &mut Tx<'_>,
    to: &Email,
    subject: &str,
    body: &SecretString,
) -> Result<()> {
    let id: MailId = tx.new_id();
    let sealed = vault::seal(tx, id.into(), body.expose_secret().as_bytes()).await?;
    queue(tx, id, to, subject, ("", Some(sealed)));
    Ok(())
}

fn queue(tx: &mut Tx<'_>, id: MailId, to: &Email, subject: &str, (body, sealed): (&str, Option<Vec<u8>>)) {
    let (state, now) = (if tx.service.sends_mail() { MailState::Queued } else { MailState::Kept }, tx.now());
    tx.defer(sql!(
        "INSERT INTO mail (id, recipient, subject, body, sealed_body, state, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)",
        id,
        to.as_str(),
        subject,
        body,
        sealed,
        state,
        now,
    ));
    if state == MailState::Queued {
        jobs::queue_in_lane(tx, JobKind::SendMail, id, jobs::MAIL_LANE);
    }
}

/// A crash after the server has taken a mail sends it again, with the same `Message-ID`.
pub(crate) async fn deliver(service: &Service, id: MailId) -> Result<()> {
    let query = sql!("SELECT * FROM mail WHERE id = $1", id);
    // It is gone if its addressee has closed their wallet.
    let Some(mail) = service.read().await?.optional(query, |row| Mail::from_row(service, row)).await? else {
        return Ok(());
    };
    let state = match &service.0.config.mailer {
        _ if mail.state != MailState::Queued => return Ok(()),
        Some(mailer) => mailer.hand_over(mail).await?,
        None => MailState::Kept,
    };
    let mut tx = service.begin().await?;
    tx.execute(sql!("UPDATE mail SET state = $2 WHERE id = $1", id, state)).await?;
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
pub async fn outbox(service: &Service, admin: &Admin, cursor: Cursor) -> Result<Paged<Mail>> {
    let query = sql!(
        "SELECT id, recipient, state, created_at, $clause FROM mail WHERE id < $1 ORDER BY id DESC LIMIT $2",
        cursor.before,
        cursor.rows()
    );
    let text = if service.require_sandbox().is_ok() && admin.may_operate() {
        "subject, body, sealed_body"
    } else {
        "'' AS subject, '' AS body, CAST(NULL AS BYTEA) AS sealed_body"
    };
    Ok(cursor.page(
        service.read().await?.all(query.clause(text), |row| Mail::from_row(service, row)).await?,
        |mail| mail.id,
    ))
}

/// The newest mail to `to` under this subject, for the sandbox's phone.
pub(crate) async fn latest_secret(service: &Service, to: &Email, subject: &str) -> Result<Option<Mail>> {
    service.require_sandbox()?;
    let query = sql!(
        "SELECT * FROM mail WHERE recipient = $1 AND subject = $2 ORDER BY id DESC LIMIT 1",
        to.as_str(),
        subject
    );
    service.read().await?.optional(query, |row| Mail::from_row(service, row)).await
}

/// Marks what was sent to a person's present address as theirs, so that it is still erased with their wallet.
pub(crate) async fn attribute_mail(tx: &mut Tx<'_>, person: &Person) -> Result<()> {
    let query = sql!(
        "UPDATE mail SET person_id = $1 WHERE recipient = $2 AND person_id IS NULL",
        person.id,
        person.login
    );
    tx.execute(query).await.map(drop)
}
