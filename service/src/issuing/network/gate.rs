//! The processor's HS256 token.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use billfold_domain::id::ProgrammeId;
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};

use crate::{Error, Result, Service, issuing::programmes::Programme, vault};

const ISSUER: &str = "galileo";
const LIFE_SECONDS: i64 = 5;
/// The token does not cover the body, so one that lasts longer than this is as good as the secret.
const LIFE_SECONDS_MAX: i64 = 60;

#[derive(Serialize, Deserialize)]
struct Claims {
    iss: String,
    iat: i64,
    exp: i64,
}

/// Programmes as they were last read, so that the fallback can be given while the database is away.
#[derive(Default)]
pub(crate) struct Known(Mutex<HashMap<ProgrammeId, Programme>>);

async fn load(service: &Service, id: ProgrammeId) -> Result<Programme> {
    let read = async { Programme::get(&mut service.read().await?, id).await };
    let found = tokio::time::timeout(service.0.config.card_deadline / 2, read)
        .await
        .map_err(Error::unavailable)
        .flatten();
    let mut known = service.0.known_programmes.0.lock().unwrap_or_else(PoisonError::into_inner);
    match found {
        Ok(programme) => Ok(known.entry(id).insert_entry(programme).get().clone()),
        Err(Error::NotFound) => Err(Error::Unauthenticated),
        Err(error) => known.get(&id).cloned().ok_or(error),
    }
}

fn is_good(token: &str, secret: &[u8], now: i64) -> bool {
    let mut validation = Validation::new(Algorithm::HS256);
    // The library would read the system's clock.
    validation.validate_exp = false;
    jsonwebtoken::decode::<Claims>(token, &DecodingKey::from_secret(secret), &validation).is_ok_and(
        |decoded| {
            decoded.claims.iss.eq_ignore_ascii_case(ISSUER)
                && (now..=now + LIFE_SECONDS_MAX).contains(&decoded.claims.exp)
        },
    )
}

pub(super) async fn admit(service: &Service, id: ProgrammeId, token: &str) -> Result<Programme> {
    let programme = load(service, id).await?;
    let secret = vault::open(service, id.into(), &programme.secret)?;
    is_good(token, secret.expose_secret(), service.now().as_second())
        .then_some(programme)
        .ok_or(Error::Unauthenticated)
}

/// A token like the processor's, under one of the programme's sealed secrets.
pub(in crate::issuing) fn sign(service: &Service, programme: ProgrammeId, sealed: &[u8]) -> Result<String> {
    let (secret, iat) = (vault::open(service, programme.into(), sealed)?, service.now().as_second());
    let claims = Claims { iss: ISSUER.into(), iat, exp: iat + LIFE_SECONDS };
    jsonwebtoken::encode(
        &Header::new(Algorithm::HS256),
        &claims,
        &EncodingKey::from_secret(secret.expose_secret()),
    )
    .map_err(Error::internal)
}

#[cfg(test)]
mod tests {
    use super::is_good;

    /// Signed with Python's `hmac`, so that the library does not only agree with itself.
    #[test]
    fn a_token_is_good_for_its_five_seconds_and_its_secret() {
        let token = "eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJpc3MiOiJnYWxpbGVvIiwiaWF0IjoxNzgxMDAwMDAwLCJleHAiOjE3ODEwMDAwMDV9.JJhva3t09vd7t3JcLQKUOzfDU2Gp8xoF8r2byiNta7U";
        let times = [1_780_999_000, 1_781_000_000, 1_781_000_005, 1_781_000_006];
        assert_eq!(times.map(|now| is_good(token, b"marmalade", now)), [false, true, true, false]);
        assert!(!is_good(token, b"Marmalade", times[1]));
    }
}
