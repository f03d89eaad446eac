//! Stripe's webhooks. They come late, twice and out of order, so one only says what to ask Stripe about.

use billfold_domain::rails::State;
use hmac::{Hmac, Mac};
use jiff::Timestamp;
use secrecy::ExposeSecret;
use serde_json::Value;
use sha2::Sha256;

use crate::{
    Error, Result, Service,
    rails::{charges::Charge, driver, setups::Setup},
};

const TOLERANCE_SECONDS: u64 = 300;
/// There are two while the secret is being rolled.
const SIGNATURES_MAX: usize = 8;

/// `header` is `t=<seconds>,v1=<hex>`, and each `v1` an HMAC of `<seconds>.<body>`.
fn is_signed(secret: &str, header: &str, body: &[u8], now: Timestamp) -> bool {
    let values =
        |name: &'static str| header.split(',').filter_map(move |part| part.trim().strip_prefix(name));
    let is_recent = |text: &&str| {
        text.parse().is_ok_and(|seconds| now.as_second().abs_diff(seconds) <= TOLERANCE_SECONDS)
    };
    let (Some(time), Ok(mac)) =
        (values("t=").next().filter(is_recent), Hmac::<Sha256>::new_from_slice(secret.as_bytes()))
    else {
        return false;
    };
    let mac = mac.chain_update(time).chain_update(".").chain_update(body);
    values("v1=")
        .take(SIGNATURES_MAX)
        .filter_map(|text| hex::decode(text).ok())
        .any(|sent| mac.clone().verify_slice(&sent).is_ok())
}

/// An event about something unknown is accepted, as the account may serve more than this Billfold.
pub async fn hear_from_stripe(service: &Service, signature: &str, body: &[u8]) -> Result<()> {
    let stripe = service.stripe().map_err(|_| Error::NotFound)?;
    if !is_signed(stripe.webhook_secret.expose_secret(), signature, body, service.now()) {
        return Err(Error::invalid("Stripe-Signature", "The signature is wrong, or over five minutes old."));
    }
    let event: Value = serde_json::from_slice(body).map_err(|error| Error::invalid("body", error))?;
    let id = event["data"]["object"]["id"].as_str().unwrap_or_default();
    let mut conn = service.read().await?;
    let charge =
        conn.optional(sql!("SELECT * FROM card_charges WHERE rail_id = $1", id), Charge::from_row).await?;
    let setup =
        conn.optional(sql!("SELECT * FROM card_setups WHERE rail_id = $1", id), Setup::from_row).await?;
    drop(conn);
    match (charge, setup) {
        (Some(charge), _)
            if matches!(charge.standing.state, State::Opened | State::NeedsPerson | State::Held) =>
        {
            driver::look_again(service, charge.id).await
        }
        (_, Some(setup)) => match setup.finish(service).await {
            // Sending it again would not help.
            Ok(_) | Err(Error::Conflict(_) | Error::Invalid(_)) => Ok(()),
            Err(error) => Err(error),
        },
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_recent_signature_of_this_very_body_passes() {
        // From `printf '1781107200.{}' | openssl dgst -sha256 -hmac whsec_test`.
        let good = "458a3b77d1f32b9e8c3198df7af2153507919005ba7b33f17f917814eb441970";
        let passes = |header: String, body: &str, age: i64| {
            is_signed(
                "whsec_test",
                &header,
                body.as_bytes(),
                Timestamp::from_second(1_781_107_200 + age).unwrap(),
            )
        };
        assert!(passes(format!("t=1781107200,v1=00,v1={good},v0=00"), "{}", 300));
        assert!(!passes(format!("t=1781107200,v1={good}"), "{}", 301));
        assert!(!passes(format!("t=1781107200,v1={good}"), "{ }", 0));
        assert!(!passes(format!("t=1781107201,v1={good}"), "{}", 0));
        assert!(!passes(format!("t=1781107200,v0={good}"), "{}", 0));
        assert!(!passes("t=1781107200,v1=".into(), "{}", 0));
    }
}
