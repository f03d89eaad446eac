//! The flags for real cards.

use anyhow::Result;
use billfold_service::rails::Stripe;
use clap::Args;
use secrecy::SecretString;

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
