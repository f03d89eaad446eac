//! Stripe's flags, and the address that its webhooks come to.

use anyhow::Result;
use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, State},
    http::{HeaderMap, StatusCode},
    routing::post,
};
use billfold_service::{
    Service,
    rails::{self, Stripe},
};
use clap::Args;
use secrecy::SecretString;

use crate::api::Problem;

const EVENT_BYTES_MAX: usize = 512 * 1024;

#[derive(Args)]
#[group(id = "stripe")]
pub(crate) struct Flags {
    /// Stripe's secret key. With it, people can save real cards
    #[arg(long = "stripe-secret-key", global = true, env = "BILLFOLD_STRIPE_SECRET_KEY", help_heading = "Real cards", value_name = "KEY", hide_env_values = true, requires_all = ["publishable_key", "webhook_secret"])]
    secret_key: Option<SecretString>,
    /// Stripe's publishable key
    #[arg(
        long = "stripe-publishable-key",
        global = true,
        env = "BILLFOLD_STRIPE_PUBLISHABLE_KEY",
        help_heading = "Real cards",
        value_name = "KEY",
        requires = "secret_key"
    )]
    publishable_key: Option<String>,
    /// The signing secret of the webhook that Stripe sends to /hooks/stripe
    #[arg(
        long = "stripe-webhook-secret",
        global = true,
        env = "BILLFOLD_STRIPE_WEBHOOK_SECRET",
        help_heading = "Real cards",
        value_name = "SECRET",
        hide_env_values = true,
        requires = "secret_key"
    )]
    webhook_secret: Option<SecretString>,
    /// In a sandbox, a server that stands in for Stripe, such as localstripe
    #[arg(
        long = "stripe-url",
        global = true,
        env = "BILLFOLD_STRIPE_URL",
        help_heading = "Real cards",
        value_name = "URL",
        requires = "secret_key"
    )]
    stand_in: Option<String>,
}

impl Flags {
    pub(crate) fn account(&self) -> Result<Option<Stripe>> {
        let (Some(secret), Some(publishable), Some(webhook)) =
            (&self.secret_key, &self.publishable_key, &self.webhook_secret)
        else {
            return Ok(None);
        };
        let stripe = Stripe::new(secret.clone(), publishable, webhook.clone())?;
        Ok(Some(self.stand_in.iter().try_fold(stripe, |stripe, url| stripe.at(url))?))
    }
}

pub(crate) fn router() -> Router<Service> {
    Router::new().route("/hooks/stripe", post(hear)).layer(DefaultBodyLimit::max(EVENT_BYTES_MAX))
}

async fn hear(
    State(service): State<Service>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<StatusCode, Problem> {
    let signature = headers.get("stripe-signature").and_then(|value| value.to_str().ok()).unwrap_or_default();
    rails::hear_from_stripe(&service, signature, &body).await?;
    Ok(StatusCode::NO_CONTENT)
}
