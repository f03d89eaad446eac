//! API keys and their rate limits.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use billfold_domain::{
    access::{Action, Object},
    id::{ApiKeyId, PartnerId},
    input::{self, NAME_CHARS_MAX},
};
use jiff::{SignedDuration, Timestamp};
use secrecy::{ExposeSecret, SecretString};

use super::Partner;
use crate::{
    Admin, Error, Merchant, Mode, Result, Service,
    db::{Conn, Row},
    secrets::{self, Digest},
};

const PER_PARTNER_MAX: usize = 20;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ApiKey {
    pub id: ApiKeyId,
    pub label: String,
    /// The key's last four characters.
    pub hint: String,
    pub requests_per_minute: Option<u32>,
    pub created_at: Timestamp,
}

pub(super) async fn of(conn: &mut Conn, partner: PartnerId) -> Result<Vec<ApiKey>> {
    let read = |row: &Row| {
        Ok(ApiKey {
            id: row.get("id")?,
            label: row.get("label")?,
            hint: row.get("hint")?,
            requests_per_minute: row.optional("requests_per_minute")?,
            created_at: row.get("created_at")?,
        })
    };
    conn.all(
        sql!("SELECT * FROM api_keys WHERE partner_id = $1 AND revoked_at IS NULL ORDER BY id", partner),
        read,
    )
    .await
}

pub async fn list(service: &Service, merchant: &Merchant) -> Result<Vec<ApiKey>> {
    of(&mut service.read().await?, merchant.id).await
}

/// Makes a key. This is the only time that it can be read.
pub async fn create(service: &Service, merchant: &Merchant, label: &str) -> Result<SecretString> {
    let label = input::line("label", label, NAME_CHARS_MAX)?;
    let prefix = if service.mode() == Mode::Sandbox { "bf_test_" } else { "bf_live_" };
    let token = secrets::token(service.entropy(), prefix);
    let text = token.expose_secret();

    let mut tx = service.begin().await?;
    if of(&mut tx, merchant.id).await?.len() >= PER_PARTNER_MAX {
        return Err(Error::conflict(format!(
            "A partner has at most {PER_PARTNER_MAX} keys. Revoke one first."
        )));
    }
    let (id, now): (ApiKeyId, _) = (tx.new_id(), tx.now());
    tx.defer(sql!(
        "INSERT INTO api_keys (id, partner_id, label, token_hash, hint, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
        id,
        merchant.id,
        label,
        Digest::of_token(&token),
        text[text.len() - 4..],
        now,
    ));
    tx.commit().await?;
    Ok(token)
}

pub async fn revoke(service: &Service, merchant: &Merchant, id: ApiKeyId) -> Result<()> {
    let mut tx = service.begin().await?;
    let partner = tx
        .one(sql!("SELECT partner_id FROM api_keys WHERE id = $1", id), |row| row.get("partner_id"))
        .await?;
    merchant.access().require(Action::Manage, Object::Business(partner))?;
    let now = tx.now();
    tx.defer(sql!("UPDATE api_keys SET revoked_at = COALESCE(revoked_at, $2) WHERE id = $1", id, now));
    tx.commit().await
}

/// Gives a key its own rate limit, or with `None` the server's.
pub async fn set_rate(
    service: &Service,
    _admin: &Admin,
    id: ApiKeyId,
    per_minute: Option<u32>,
) -> Result<()> {
    if per_minute == Some(0) {
        return Err(Error::invalid("per_minute", "Allow at least one request."));
    }
    let mut tx = service.begin().await?;
    tx.one(
        sql!("UPDATE api_keys SET requests_per_minute = $2 WHERE id = $1 RETURNING id", id, per_minute),
        |_| Ok(()),
    )
    .await?;
    tx.commit().await
}

/// The merchant that `token` belongs to, if the key is within its rate limit.
pub async fn authenticate(service: &Service, token: &SecretString) -> Result<Merchant> {
    let query = sql!(
        "SELECT p.*, k.id AS key_id, k.requests_per_minute FROM api_keys k JOIN partners p ON p.id = k.partner_id
         WHERE k.token_hash = $1 AND k.revoked_at IS NULL",
        Digest::of_token(token),
    );
    let read =
        |row: &Row| Ok((Partner::from_row(row)?, row.get("key_id")?, row.optional("requests_per_minute")?));
    let (partner, key, own_limit) =
        service.look_up().await?.optional(query, read).await?.ok_or(Error::Unauthenticated)?;
    if let Some(usual_limit) = service.0.config.api_requests_per_minute {
        service.0.key_rates.count(key, own_limit.unwrap_or(usual_limit), service.now())?;
    }
    Ok(Merchant(partner))
}

/// Requests in the current minute, per key. Kept in memory: a write per request would halve throughput.
#[derive(Default)]
pub(crate) struct KeyRates(Mutex<(i64, HashMap<ApiKeyId, u32>)>);

impl KeyRates {
    fn count(&self, key: ApiKeyId, limit: u32, now: Timestamp) -> Result<()> {
        let (minute, requests) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(minute, now.as_second() / 60) != *minute {
            requests.clear();
        }
        let requests = requests.entry(key).or_default();
        if *requests >= limit {
            return Err(Error::RateLimited {
                retry_after: SignedDuration::from_secs(60 - now.as_second() % 60),
            });
        }
        *requests += 1;
        Ok(())
    }
}
