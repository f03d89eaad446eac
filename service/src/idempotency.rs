//! Makes a repeated request safe. The record commits with the change, so only a success uses the key.

use billfold_domain::{id::RawId, input::Invalid};
use jiff::SignedDuration;
use serde::{Serialize, de::DeserializeOwned};

use crate::{Error, Result, db::Json, secrets::Digest, tx::Tx};

const KEPT_FOR: SignedDuration = SignedDuration::from_hours(90 * 24);
const SWEEP_ROWS_MAX: u32 = 10_000;

/// A caller's name for one request. Without one, every request is new.
#[derive(Clone, Debug, Default)]
pub struct IdempotencyKey(Option<String>);

impl IdempotencyKey {
    pub const NONE: Self = Self(None);

    pub fn parse(key: &str) -> Result<Self, Invalid> {
        if (1..=255).contains(&key.len()) && key.bytes().all(|b| (b' '..=b'~').contains(&b)) {
            Ok(Self(Some(key.to_owned())))
        } else {
            Err(Invalid::new("Idempotency-Key", "Use 1 to 255 printable ASCII characters."))
        }
    }

    /// Scopes the key to a caller and a route, and ties it to what is being asked.
    pub(crate) fn claim(
        &self,
        caller: impl Into<RawId>,
        route: &str,
        request: &impl Serialize,
    ) -> Result<Claim> {
        let Some(key) = &self.0 else { return Ok(Claim(None)) };
        let key = Digest::of(&[&caller.into().0.to_be_bytes(), route.as_bytes(), key.as_bytes()]);
        Ok(Claim(Some((key, Digest::of(&[&serde_json::to_vec(request)?])))))
    }
}

pub(crate) struct Claim(Option<(Digest, Digest)>);

impl Claim {
    /// The first answer, if this is a repeat. Waits for a first request that is still running.
    ///
    /// The caller must commit even then: on SQLite the first request may be in the same batch.
    pub(crate) async fn recall<T: DeserializeOwned>(&self, tx: &mut Tx<'_>) -> Result<Option<T>> {
        let Some((key, request)) = self.0 else { return Ok(None) };
        tx.lock_named(&key).await?;
        let query = sql!(
            "SELECT request_hash, answer FROM idempotency_keys WHERE key_hash = $1 AND expires_at > $2",
            key,
            tx.now(),
        );
        tx.optional(query, |row| {
            if row.get::<Digest>("request_hash")? == request {
                row.json("answer")
            } else {
                Err(Error::KeyReused)
            }
        })
        .await
    }

    pub(crate) fn remember(&self, tx: &mut Tx<'_>, answer: &impl Serialize) {
        let Some((key, request)) = self.0 else { return };
        let expires_at = tx.now() + KEPT_FOR;
        tx.defer(sql!(
            "INSERT INTO idempotency_keys (key_hash, request_hash, answer, expires_at) VALUES ($1, $2, $3, $4)
             ON CONFLICT (key_hash) DO UPDATE SET
                 request_hash = excluded.request_hash, answer = excluded.answer, expires_at = excluded.expires_at",
            key,
            request,
            Json(answer),
            expires_at,
        ));
    }
}

/// Runs `$work` in `$tx` and commits, unless `$claim` has an answer already. Gives that answer or the new one.
macro_rules! once {
    ($tx:ident, $claim:expr, $work:expr) => {{
        let answer = match $claim.recall(&mut $tx).await? {
            Some(first) => {
                $tx.audited.clear();
                first
            }
            None => {
                let answer = $work;
                $claim.remember(&mut $tx, &answer);
                answer
            }
        };
        $tx.commit().await.map(|()| answer)
    }};
}
pub(crate) use once;

pub(crate) async fn sweep(tx: &mut Tx<'_>) -> Result<()> {
    let query = sql!(
        "DELETE FROM idempotency_keys
         WHERE expires_at <= $1 AND key_hash IN (SELECT key_hash FROM idempotency_keys WHERE expires_at <= $1 LIMIT $2)",
        tx.now(),
        SWEEP_ROWS_MAX,
    );
    tx.execute(query).await.map(drop)
}
