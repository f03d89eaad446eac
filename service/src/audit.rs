//! The audit log: what admins and partners' staff did, and what happened to each account's security.
//!
//! An entry commits with its deed. Each carries the hash of the one before, so none can be changed or
//! removed unnoticed by anyone who cannot rewrite all that follow.

use std::fmt::Display;

use billfold_domain::{
    Named,
    id::{PartnerId, PersonId, RawId},
    named_enum,
};
use jiff::Timestamp;

use crate::{
    Admin, Consumer, Cursor, Merchant, Paged, Result, Service, User,
    db::{Conn, Row, like},
    partners,
    people::Names,
    secrets::Digest,
    tx::Tx,
    verify::{BATCH_ROWS, Report},
};

named_enum! {
    /// Each name is also what the console says, with spaces.
    pub enum Act {
        SignedUp = "signed_up",
        SignedIn = "signed_in",
        FailedToSignIn = "failed_to_sign_in",
        SignedOut = "signed_out",
        ConfirmedIdentity = "confirmed_identity",
        EndedSessions = "signed_a_browser_out",
        ChangedPassword = "changed_the_password",
        AskedForReset = "asked_for_a_reset_link",
        ResetPassword = "reset_the_password",
        VerifiedEmail = "verified_the_address",
        ChangedEmail = "changed_the_address",
        AddedApp = "added_an_authenticator_app",
        RemovedApp = "removed_the_authenticator_app",
        MadeRecoveryCodes = "made_recovery_codes",
        UsedRecoveryCode = "used_a_recovery_code",
        AddedPasskey = "added_a_passkey",
        RemovedPasskey = "removed_a_passkey",
        MadeToken = "made_a_personal_token",
        RevokedToken = "revoked_a_personal_token",
        ReportedPayment = "reported_a_payment",
        ExportedData = "exported_data",
        ClosedWallet = "closed_the_wallet",

        Charged = "charged_a_customer",
        Captured = "captured_a_payment",
        Voided = "voided_a_payment",
        Refunded = "refunded_a_payment",
        CancelledSubscription = "cancelled_a_subscription",
        AnsweredDispute = "answered_a_dispute",
        ChangedStore = "changed_the_store",
        ChangedCatalogue = "changed_the_catalogue",
        ChangedOffers = "changed_an_offer",
        HandledOrder = "handled_an_order",
        AnsweredBid = "answered_a_bid",
        UsedTill = "used_the_till",
        AnsweredShopper = "answered_a_shopper",
        MadeKey = "made_an_api_key",
        RotatedKey = "rotated_an_api_key",
        RevokedKey = "revoked_an_api_key",
        ChangedRedirects = "changed_redirect_addresses",
        ChangedWebhook = "changed_a_webhook_endpoint",
        ResentWebhook = "resent_a_webhook",
        Invited = "made_an_invitation",
        ChangedRole = "changed_a_role",

        ViewedPerson = "viewed_an_account",
        ChangedStanding = "changed_the_standing",
        IssuedResetLink = "issued_a_reset_link",
        RevokedAccess = "ended_sessions_and_tokens",
        AddedPartner = "added_a_partner",
        DecidedApplication = "decided_an_application",
        ChangedTerms = "changed_terms",
        ChangedRateLimit = "changed_a_rate_limit",
        ChangedPolicy = "changed_a_permission",
        ChangedRegistration = "changed_registration",
        ChangedExchangeRate = "changed_an_exchange_rate",
        Adjusted = "recorded_an_adjustment",
        DecidedAdjustment = "decided_an_adjustment",
        Settled = "recorded_a_payout",
        RuledOnDispute = "ruled_on_a_dispute",
        ClosedFlag = "closed_a_flag",
        RetriedJob = "retried_a_job",
        VerifiedLedger = "verified_the_ledger",
        ChangedCreditTerms = "changed_credit_terms",
        ChangedTariff = "changed_transfer_terms",
        ReversedTransfer = "reversed_a_transfer",
        SentBill = "sent_a_bill",
        CancelledBill = "cancelled_a_bill",
        IssuedReceipt = "issued_a_receipt",
        PublishedRecall = "published_a_recall",
        ChangedProgramme = "changed_a_card_programme",
        ChangedControls = "changed_card_controls",
        ChangedCard = "changed_a_card",
        ChangedCardToken = "changed_a_card_token",
        ViewedCard = "viewed_a_card_number",
        ChangedPin = "changed_a_card_pin",
ChangedAddOn = "changed_an_add_on",
DecidedAddOn = "decided_on_an_add_on",
ClearedRequest = "cleared_an_add_on_request",
ChangedServers = "changed_linked_servers",
    }
}

/// Who did it.
#[derive(Clone, Copy)]
pub(crate) enum By {
    Person(PersonId),
    /// Somebody who is not signed in.
    Stranger,
    /// A partner's API key. Its calls are in its events, not here.
    Key,
}

macro_rules! by_person {
    ($($party:ty),+) => {$(
        impl From<&$party> for By {
            fn from(party: &$party) -> Self {
                Self::Person(party.id)
            }
        }
    )+};
}
by_person!(Admin, Consumer, User);

impl From<&Merchant> for By {
    fn from(merchant: &Merchant) -> Self {
        merchant.staff.map_or(Self::Key, Self::Person)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Draft {
    actor: Option<PersonId>,
    act: Act,
    subject: String,
    /// Can never be erased, so it must not describe the subject.
    detail: String,
    origin: Option<String>,
}

impl Draft {
    fn hash(&self, previous: Digest, number: i64, at: Timestamp) -> Digest {
        let actor = self.actor.map(|id| id.to_string()).unwrap_or_default();
        let texts = [number.to_string(), at.as_millisecond().to_string(), actor, self.act.name().to_owned()];
        let parts: Vec<_> = texts
            .iter()
            .chain([&self.subject, &self.detail])
            .map(String::as_bytes)
            .chain([&previous.0[..]])
            .collect();
        Digest::of(&parts)
    }

    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            actor: row.optional("actor_id")?,
            act: row.get("act")?,
            subject: row.get("subject")?,
            detail: row.get("detail")?,
            origin: row.optional("origin")?,
        })
    }
}

impl Tx<'_> {
    pub(crate) fn audit(&mut self, by: impl Into<By>, act: Act, subject: impl Display) {
        self.audit_noting(by, act, subject, "");
    }

    pub(crate) fn audit_noting(
        &mut self,
        by: impl Into<By>,
        act: Act,
        subject: impl Display,
        detail: impl Display,
    ) {
        let actor = match by.into() {
            By::Person(person) => Some(person),
            By::Stranger => None,
            By::Key => return,
        };
        self.audited.push(Draft {
            actor,
            act,
            subject: subject.to_string(),
            detail: detail.to_string(),
            origin: None,
        });
    }

    /// Says which browser and network address the last entry came from.
    pub(crate) fn audit_origin(&mut self, origin: String) {
        if let Some(draft) = self.audited.last_mut() {
            draft.origin = Some(origin);
        }
    }
}

/// For a deed that changes nothing, and so has no transaction of its own.
pub(crate) async fn note(
    service: &Service,
    by: impl Into<By>,
    act: Act,
    subject: impl Display,
) -> Result<()> {
    let mut tx = service.begin().await?;
    tx.audit(by, act, subject);
    tx.commit().await
}

/// Whether the same was noted in the last quarter of an hour, so that reloading a page does not fill the log.
pub(crate) async fn was_just_noted(
    conn: &mut Conn,
    actor: PersonId,
    act: Act,
    subject: impl Display,
    now: Timestamp,
) -> Result<bool> {
    let query = sql!(
        "SELECT COUNT(*) AS count FROM audit_log WHERE subject = $1 AND actor_id = $2 AND act = $3 AND created_at > $4",
        subject.to_string(),
        actor,
        act,
        now - jiff::SignedDuration::from_mins(15),
    );
    Ok(conn.count(query).await? > 0)
}

/// Whether any of `acts` has happened to a person's account since `since`.
pub(crate) async fn has_happened(
    conn: &mut Conn,
    person: PersonId,
    acts: &[Act],
    since: Timestamp,
) -> Result<bool> {
    let query = sql!(
        "SELECT COUNT(*) AS count FROM audit_log WHERE subject = $1 AND created_at > $2 AND act IN ($list)",
        person.to_string(),
        since
    );
    Ok(conn.count(query.list(acts)).await? > 0)
}

const START: (i64, Digest) = (0, Digest([0; 32]));

/// The number of entries is kept apart from the log too, or its last ones could be cut off unnoticed.
async fn expected_length(conn: &mut Conn) -> Result<i64> {
    let stored = conn
        .optional(sql!("SELECT value FROM settings WHERE name = 'audit_length'"), |row| {
            row.get::<String>("value")
        })
        .await?;
    Ok(stored.and_then(|length| length.parse().ok()).unwrap_or(0))
}

pub(crate) async fn append(tx: &mut Tx<'_>) -> Result<()> {
    if tx.audited.is_empty() {
        return Ok(());
    }
    // Nothing may wait for another lock while holding this one.
    tx.run_deferred().await?;
    tx.lock_named(&Digest::of(&[b"audit log"])).await?;
    let last = tx
        .optional(sql!("SELECT hash FROM audit_log ORDER BY number DESC LIMIT 1"), |row| row.get("hash"))
        .await?;
    let (mut number, mut hash, now) = (expected_length(tx).await?, last.unwrap_or(START.1), tx.now());
    for draft in std::mem::take(&mut tx.audited) {
        number += 1;
        hash = draft.hash(hash, number, now);
        tx.defer(sql!(
            "INSERT INTO audit_log (number, created_at, actor_id, act, subject, detail, origin, hash) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
            number, now, draft.actor, draft.act, draft.subject, draft.detail, draft.origin, hash,
        ));
    }
    tx.defer(sql!("INSERT INTO settings (name, value) VALUES ('audit_length', $1) ON CONFLICT (name) DO UPDATE SET value = $1", number.to_string()));
    Ok(())
}

pub(crate) async fn check(conn: &mut Conn, report: &mut Report) -> Result<()> {
    let (mut number, mut hash) = START;
    loop {
        let query =
            sql!("SELECT * FROM audit_log WHERE number > $1 ORDER BY number LIMIT $2", number, BATCH_ROWS);
        let read = |row: &Row| {
            Ok((row.get("number")?, row.get("created_at")?, Draft::from_row(row)?, row.get("hash")?))
        };
        let batch: Vec<(i64, Timestamp, Draft, Digest)> = conn.all(query, read).await?;
        if batch.is_empty() {
            break;
        }
        for (next, at, draft, stored) in batch {
            if next != number + 1 || draft.hash(hash, next, at) != stored {
                report.fault(format!("the audit log's chain is broken at entry {next}"));
            }
            (number, hash) = (next, stored);
        }
    }
    let expected = expected_length(conn).await?;
    if number != expected {
        report.fault(format!("the audit log ends at entry {number}, but {expected} were written"));
    }
    (report.audit_entries, report.audit_head) = (number, hex::encode(hash.0));
    Ok(())
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    pub number: i64,
    pub at: Timestamp,
    pub actor: Option<(PersonId, String)>,
    pub act: Act,
    /// An id, or empty.
    pub subject: String,
    /// If it is a person's or a partner's.
    pub subject_name: Option<String>,
    pub detail: String,
    pub origin: Option<String>,
    pub hash: String,
}

/// Every part that is set must match.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    pub act: Option<Act>,
    /// A subject's or an actor's id, or part of the detail.
    pub text: Option<String>,
    /// People who were its actor or its subject, as alternatives to `text`.
    people: Vec<PersonId>,
}

async fn page(conn: &mut Conn, search: &Search, cursor: Cursor) -> Result<Paged<Entry>> {
    let text = search.text.as_deref().map(|text| text.trim().replace('\0', ""));
    let query = sql!(
        "SELECT * FROM audit_log WHERE number < $1 AND act = COALESCE($2, act)
         AND ($3 IS NULL OR subject = $3 OR LOWER(detail) LIKE $4 ESCAPE '!' OR actor_id IN ($list) OR subject IN ($list))
         ORDER BY number DESC LIMIT $5",
        i64::try_from(cursor.before.0).unwrap_or(i64::MAX), search.act, text, text.as_ref().map(|text| like(&text.to_lowercase())), cursor.rows(),
    );
    let query = query.list(&search.people).list(search.people.iter().map(ToString::to_string));
    entries(conn, query, cursor).await
}

async fn entries(conn: &mut Conn, query: crate::db::Query, cursor: Cursor) -> Result<Paged<Entry>> {
    let read = |row: &Row| {
        Ok((row.get::<i64>("number")?, row.get("created_at")?, Draft::from_row(row)?, row.get("hash")?))
    };
    let rows = conn.all(query, read).await?;
    let people: Vec<PersonId> =
        rows.iter().flat_map(|row| row.2.actor.into_iter().chain(row.2.subject.parse().ok())).collect();
    let businesses: Vec<PartnerId> = rows.iter().filter_map(|row| row.2.subject.parse().ok()).collect();
    let (names, businesses) =
        (Names::load(conn, people).await?, partners::Names::load(conn, businesses).await?);
    let entry = |(number, at, Draft { actor, act, subject, detail, origin }, Digest(hash))| {
        let subject_name = subject
            .parse()
            .map(|id| names.full(id))
            .or_else(|_| subject.parse().map(|id| businesses.of(id)))
            .ok();
        Entry {
            number,
            at,
            actor: actor.map(|id| (id, names.full(id))),
            act,
            subject,
            subject_name,
            detail,
            origin,
            hash: hex::encode(hash),
        }
    };
    Ok(cursor.page(rows.into_iter().map(entry).collect(), |entry| RawId(entry.number.unsigned_abs().into())))
}

/// Newest first. Text that matches people's names or addresses finds their entries.
pub async fn search(
    service: &Service,
    admin: &Admin,
    search: &Search,
    cursor: Cursor,
) -> Result<Paged<Entry>> {
    let mut search = search.clone();
    if let Some(text) = &search.text {
        let named = crate::people::search(service, admin, text, Cursor::first(Cursor::SIZE_MAX)).await?.items;
        search.people = named.iter().map(|person| person.id).chain(text.trim().parse().ok()).collect();
    }
    page(&mut service.read().await?, &search, cursor).await
}

pub async fn export(service: &Service, admin: &Admin, filter: &Search) -> Result<Vec<Entry>> {
    note(service, admin, Act::ExportedData, "").await?;
    Cursor::gather(|cursor| search(service, admin, filter, cursor)).await
}

/// What has happened to the user's own account. Admins are not named, nor are their notes shown.
pub async fn history(service: &Service, user: &User, cursor: Cursor) -> Result<Paged<Entry>> {
    let query = sql!(
        "SELECT * FROM audit_log WHERE subject = $1 AND number < $2 ORDER BY number DESC LIMIT $3",
        user.id.to_string(),
        i64::try_from(cursor.before.0).unwrap_or(i64::MAX),
        cursor.rows(),
    );
    Ok(entries(&mut service.read().await?, query, cursor).await?.map(|entry| match entry.actor {
        Some((actor, _)) if actor != user.id => {
            let by_admin = matches!(
                entry.act,
                Act::ViewedPerson
                    | Act::ChangedStanding
                    | Act::IssuedResetLink
                    | Act::RevokedAccess
                    | Act::ChangedCreditTerms
                    | Act::Adjusted
                    | Act::DecidedAdjustment
            );
            let name = if by_admin { "An admin" } else { "Someone else" };
            Entry { actor: Some((RawId::MIN.into(), name.into())), detail: String::new(), ..entry }
        }
        _ => entry,
    }))
}
