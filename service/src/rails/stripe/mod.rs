//! Stripe's API: the connection, and what an answer from it means.

mod cards;
mod intents;
mod webhooks;

use std::{sync::OnceLock, time::Duration};

use billfold_domain::money::Currency;
use reqwest::{Client, Method, StatusCode, redirect};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, de::DeserializeOwned};
pub use webhooks::hear_from_stripe;

use crate::{Error, Mode, Result, outside};

const API: &str = "https://api.stripe.com";
const SCRIPT: &str = "https://js.stripe.com/v3/";
/// Later versions rename `payment_method_types`.
const VERSION: &str = "2026-07-29.dahlia";
const PATIENCE: Duration = Duration::from_secs(10);

/// The operator's account at Stripe.
pub struct Stripe {
    secret_key: SecretString,
    publishable_key: String,
    webhook_secret: SecretString,
    stand_in: Option<String>,
    client: OnceLock<Client>,
}

#[derive(Debug, thiserror::Error)]
pub enum BadStripeSettings {
    #[error(
        "Stripe's secret key starts with sk_ or rk_, and its publishable key with pk_; both must be live, or both for tests"
    )]
    Keys,
    #[error("Stripe's webhook secret starts with whsec_")]
    WebhookSecret,
    #[error("a stand-in for Stripe takes test keys only, and an https:// address or one on this machine")]
    StandIn,
}

/// What a page gives to Stripe's script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BrowserKeys {
    pub script: String,
    /// The sources that the page must allow for scripts, frames and requests.
    pub origins: String,
    pub publishable_key: String,
    pub client_secret: SecretString,
}

/// Stripe has looked at the request and said no.
#[derive(Debug, Default, Deserialize)]
struct Fault {
    #[serde(rename = "type")]
    kind: Option<String>,
    code: Option<String>,
    decline_code: Option<String>,
}

/// Whether Stripe's smallest unit is ISO 4217's. It counts these three differently, and takes three decimals
/// only in tens.
pub(super) fn counts_alike(currency: Currency) -> bool {
    currency.decimals() < 3 && !["ISK", "MGA", "UGX"].contains(&currency.code())
}

impl Stripe {
    pub fn new(
        secret_key: SecretString,
        publishable_key: &str,
        webhook_secret: SecretString,
    ) -> Result<Self, BadStripeSettings> {
        let pair_is = |mode: &str| {
            ["sk", "rk"].iter().any(|kind| secret_key.expose_secret().starts_with(&format!("{kind}_{mode}_")))
                && publishable_key.starts_with(&format!("pk_{mode}_"))
        };
        if !pair_is("live") && !pair_is("test") {
            return Err(BadStripeSettings::Keys);
        } else if !webhook_secret.expose_secret().starts_with("whsec_") {
            return Err(BadStripeSettings::WebhookSecret);
        }
        Ok(Self {
            secret_key,
            publishable_key: publishable_key.into(),
            webhook_secret,
            stand_in: None,
            client: OnceLock::new(),
        })
    }

    /// Talks to a server that imitates Stripe, such as localstripe.
    pub fn at(self, url: &str) -> Result<Self, BadStripeSettings> {
        let url = outside::web_address("", url)
            .ok()
            .filter(|_| self.mode() == Mode::Sandbox)
            .ok_or(BadStripeSettings::StandIn)?;
        Ok(Self { stand_in: Some(url.origin().ascii_serialization()), ..self })
    }

    pub(crate) fn mode(&self) -> Mode {
        if self.publishable_key.starts_with("pk_live_") { Mode::Live } else { Mode::Sandbox }
    }

    fn browser_keys(&self, client_secret: String) -> BrowserKeys {
        let (script, origins) = match &self.stand_in {
            Some(origin) => (format!("{origin}/js.stripe.com/v3/"), origin.clone()),
            None => (
                SCRIPT.into(),
                format!("https://js.stripe.com https://*.js.stripe.com https://hooks.stripe.com {API}"),
            ),
        };
        BrowserKeys {
            script,
            origins,
            publishable_key: self.publishable_key.clone(),
            client_secret: client_secret.into(),
        }
    }

    /// Made on first use, as loading the system's certificates is slow.
    fn client(&self) -> Result<&Client> {
        if let Some(client) = self.client.get() {
            return Ok(client);
        }
        let builder = Client::builder().redirect(redirect::Policy::none()).no_proxy().timeout(PATIENCE);
        let client = builder.user_agent("Billfold").build().map_err(Error::internal)?;
        Ok(self.client.get_or_init(|| client))
    }

    async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        self.call(Method::GET, path, None, &[]).await?.map_err(|fault| fault.unexpected(path))
    }

    /// `key` makes a repeat within a day get the first answer, even a refusal.
    async fn post<T: DeserializeOwned>(
        &self,
        path: &str,
        key: &str,
        form: &[(&str, &str)],
    ) -> Result<Result<T, Fault>> {
        self.call(Method::POST, path, Some(key), form).await
    }

    /// The outer error means that the request may or may not have taken effect.
    async fn call<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &str,
        key: Option<&str>,
        form: &[(&str, &str)],
    ) -> Result<Result<T, Fault>> {
        #[derive(Deserialize)]
        struct Refusal {
            error: Fault,
        }
        let url = format!("{}/v1/{path}", self.stand_in.as_deref().unwrap_or(API));
        let mut request = self
            .client()?
            .request(method, url)
            .bearer_auth(self.secret_key.expose_secret())
            .header("Stripe-Version", VERSION);
        if let Some(key) = key {
            request = request.header("Idempotency-Key", key).form(form);
        }
        let response = request.send().await.map_err(Error::unavailable)?;
        let (status, body) = (response.status(), response.bytes().await.map_err(Error::unavailable)?);
        if status.is_success() {
            return Ok(Ok(serde_json::from_slice(&body)?));
        }
        let is_final =
            [StatusCode::BAD_REQUEST, StatusCode::PAYMENT_REQUIRED, StatusCode::NOT_FOUND].contains(&status);
        match serde_json::from_slice(&body) {
            Ok(Refusal { error }) if is_final && error.kind.as_deref() != Some("idempotency_error") => {
                Ok(Err(error))
            }
            _ => Err(Error::unavailable(format!("Stripe answered {status} to {path}"))),
        }
    }
}

impl Fault {
    /// Stripe's message is left out, as it can quote the request.
    fn unexpected(&self, path: &str) -> Error {
        Error::internal(format!("Stripe refused {path}: {self:?}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_currencies_that_stripe_counts_as_we_do_are_offered() {
        let offered = |code: &str| counts_alike(code.parse().unwrap());
        assert!(["USD", "JPY", "KRW", "HUF", "TWD"].into_iter().all(offered));
        assert!(!["ISK", "UGX", "MGA", "KWD"].into_iter().any(offered));
        let whole = "BIF CLP DJF GNF JPY KMF KRW PYG RWF VND VUV XAF XOF XPF";
        for currency in Currency::current().into_iter().filter(|&currency| counts_alike(currency)) {
            assert_eq!(currency.decimals() == 0, whole.contains(currency.code()), "{currency}");
        }
    }
}
