//! Commands and flags.

use std::{net::SocketAddr, path::PathBuf};

use anyhow::{Result, bail};
use billfold_service::Database;
use clap::{Args, Parser, Subcommand, builder::BoolishValueParser};
use secrecy::{ExposeSecret, SecretString};
use url::Url;

use crate::commands;

/// A digital wallet service that anyone can host.
#[derive(Parser)]
#[command(name = "billfold", version)]
pub struct Cli {
    #[command(flatten)]
    flags: Flags,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the service. On an empty database, print a one-time link that creates the first admin
    Serve,
    /// Run a sandbox with a family, a friend, merchants and six months of history
    Demo {
        /// Open the demo in the default browser
        #[arg(long)]
        open: bool,
    },
    /// Recompute balances, holds and limit counters from the ledger. Safe beside a running server
    Verify,
    /// Time durable payments over loopback HTTP on an empty database, then verify the ledger
    Bench(commands::bench::Load),
}

#[derive(Args)]
pub(crate) struct Flags {
    /// The data folder [default: billfold-data, or billfold-demo for the demo]
    #[arg(long, global = true, env = "BILLFOLD_DATA", value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// A postgres:// URL, instead of SQLite in the data folder
    #[arg(long, global = true, env = "BILLFOLD_DATABASE", value_name = "URL", hide_env_values = true)]
    database: Option<SecretString>,
    /// The key that encrypts secrets in the database, made if missing [default: secret.key in the data folder]
    #[arg(long, global = true, env = "BILLFOLD_KEY_FILE", value_name = "FILE")]
    pub key_file: Option<PathBuf>,
    /// Let webhooks go to this machine. Always on in the demo
    #[arg(long, global = true, env = "BILLFOLD_ALLOW_LOOPBACK", value_parser = BoolishValueParser::new())]
    pub allow_loopback: bool,
    /// The address to listen on
    #[arg(
        long,
        global = true,
        env = "BILLFOLD_LISTEN",
        value_name = "ADDR",
        default_value = "127.0.0.1:3000"
    )]
    pub listen: SocketAddr,
    /// Where people reach the service, if not at the listening address. With https, cookies are Secure
    #[arg(long, global = true, env = "BILLFOLD_PUBLIC_URL", value_name = "URL", value_parser = origin)]
    pub public_url: Option<String>,
    /// Use play money and test cards. A database is live or sandbox for life
    #[arg(long, global = true, env = "BILLFOLD_SANDBOX", value_parser = BoolishValueParser::new())]
    pub sandbox: bool,
    /// Requests a minute for an API key with no limit of its own. 0 turns API rate limits off
    #[arg(long, global = true, env = "BILLFOLD_API_RATE_LIMIT", value_name = "N", default_value_t = 6000)]
    pub api_rate_limit: u32,
    /// The mail server, such as smtps://user:password@host. Without one, mail is kept in the outbox
    #[arg(
        long,
        global = true,
        env = "BILLFOLD_SMTP_URL",
        value_name = "URL",
        hide_env_values = true,
        requires = "mail_from"
    )]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    pub smtp_url: Option<SecretString>,
    /// The sender of mail, such as "Billfold <wallet@example.com>"
    #[arg(long, global = true, env = "BILLFOLD_MAIL_FROM", value_name = "ADDRESS")]
    pub mail_from: Option<String>,
}

fn origin(text: &str) -> Result<String> {
    let url = Url::parse(text)?;
    if !matches!(url.scheme(), "http" | "https") || url.path() != "/" || url.query().is_some() {
        bail!("use a URL with no path, such as https://wallet.example.com");
    }
    Ok(url.origin().ascii_serialization())
}

impl Flags {
    pub(crate) fn data_or(&self, default: &str) -> PathBuf {
        self.data.clone().unwrap_or_else(|| default.into())
    }

    pub(crate) fn database(&self, data: &std::path::Path) -> Result<Database> {
        let Some(url) = &self.database else { return Ok(Database::Sqlite(data.join("billfold.db"))) };
        if !["postgres://", "postgresql://"].iter().any(|scheme| url.expose_secret().starts_with(scheme)) {
            bail!("--database takes a postgres:// URL; for SQLite, choose a folder with --data");
        }
        Ok(Database::Postgres(url.clone()))
    }
}

impl Cli {
    pub async fn run(self) -> Result<()> {
        match self.command {
            Command::Serve => commands::serve::run(&self.flags).await,
            Command::Demo { open } => commands::demo::run(&self.flags, open).await,
            Command::Verify => commands::verify::run(&self.flags).await,
            Command::Bench(load) => commands::bench::run(&self.flags, load).await,
        }
    }
}
