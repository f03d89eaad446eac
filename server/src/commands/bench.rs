//! A first benchmark: whole `POST /v1/payments` requests, fully durable, over loopback.

use std::{
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use axum::{
    body::Bytes,
    http::{Request, StatusCode, header},
};
use billfold_domain::{categories::Category, countries::Country, money::Currency, spend::Channel};
use billfold_service::{
    IdempotencyKey, Mode, Service,
    partners::NewPartner,
    sandbox::{self, NewCustomer},
};
use clap::{Args, value_parser};
use futures_util::future::try_join_all;
use http_body_util::{BodyExt, Full};
use hyper_util::rt::TokioIo;
use secrecy::ExposeSecret;
use serde_json::json;
use tokio::{net::TcpStream, sync::oneshot};

use super::{serve, verify};
use crate::{cli::Flags, demo::cast, http};

const PLENTY_MINOR: i64 = 100_000_000_000;

#[derive(Args, Clone, Copy)]
pub struct Load {
    /// How long to send payments for
    #[arg(long, default_value_t = 15, value_parser = value_parser!(u16).range(1..=3600))]
    seconds: u16,
    /// Connections, each with one payment in flight
    #[arg(long, default_value_t = 20, value_parser = value_parser!(u16).range(1..=1000))]
    clients: u16,
    /// Payers, each with a monthly cap
    #[arg(long, default_value_t = 1000, value_parser = value_parser!(u16).range(1..))]
    payers: u16,
    /// Merchants to spread the payers over
    #[arg(long, default_value_t = 10, value_parser = value_parser!(u16).range(1..=50))]
    merchants: u16,
}

struct Payer {
    authorization: String,
    body: Bytes,
}

pub async fn run(flags: &Flags, load: Load) -> Result<()> {
    // Not the system's temporary folder: that is often in memory, where syncing costs nothing.
    let folder = tempfile::Builder::new()
        .prefix("billfold-bench-")
        .tempdir_in(flags.data_or("."))
        .context("cannot make a scratch folder")?;
    let listener = serve::listen((Ipv4Addr::LOCALHOST, 0).into()).await?;
    let address = listener.local_addr()?;
    let mut config = serve::configure(flags, folder.path(), &listener, Mode::Sandbox)?;
    (config.mailer, config.admins_need_second_factor, config.second_admin_above) = (None, false, i64::MAX);
    let database = config.database.clone();
    let service = Service::open(config).await?;
    let payers = Arc::new(prepare(&service, load).await?);

    let (done, stop) = oneshot::channel::<()>();
    let serving = serve::until(
        async { drop(stop.await) },
        flags,
        listener,
        &service,
        http::router(&service, Vec::new()),
    );
    let driving = async {
        let started = Instant::now();
        let clients =
            (0..load.clients).map(|client| tokio::spawn(drive(address, Arc::clone(&payers), client, load)));
        let latencies = try_join_all(clients).await?.into_iter().collect::<Result<Vec<_>>>();
        drop(done);
        anyhow::Ok((latencies?.concat(), started.elapsed()))
    };
    let ((), (mut latencies, elapsed)) = tokio::try_join!(serving, driving)?;

    latencies.sort();
    let count = u32::try_from(latencies.len())?;
    let percentile_ms = |percent: usize| {
        latencies.get(latencies.len() * percent / 100).map_or(0.0, |latency| latency.as_secs_f64() * 1000.0)
    };
    println!("{count} payments in {:.1} s from {} clients", elapsed.as_secs_f64(), load.clients);
    println!(
        "rate {:.0}/s  p50 {:.2} ms  p99 {:.2} ms",
        f64::from(count) / elapsed.as_secs_f64(),
        percentile_ms(50),
        percentile_ms(99)
    );
    verify::check(&database).await
}

async fn prepare(service: &Service, load: Load) -> Result<Vec<Payer>> {
    let admin = cast::first_admin(service).await?.context("the benchmark needs an empty database")?;
    let mut shops = Vec::new();
    for number in 0..load.merchants {
        let partner = NewPartner {
            name: format!("Shop {number}"),
            mcc: Category::Groceries.typical_mcc(),
            country: Country::US,
            channel: Channel::Online,
        };
        shops.push(
            cast::shop(service, &admin, partner, "Shopkeeper", &format!("shop{number}@example.com")).await?,
        );
    }
    let mut payers = Vec::new();
    for shop in shops.iter().cycle().take(load.payers.into()) {
        let customer =
            NewCustomer { currency: Currency::USD, balance: PLENTY_MINOR, monthly_cap: Some(PLENTY_MINOR) };
        let handle =
            sandbox::create_customer(service, &shop.merchant, customer, &IdempotencyKey::NONE).await?;
        let body = json!({"customer": handle.customer, "reference": handle.reference, "amount": 1250, "currency": "USD"});
        payers.push(Payer {
            authorization: format!("Bearer {}", shop.api_key.expose_secret()),
            body: body.to_string().into(),
        });
    }
    Ok(payers)
}

/// One client: pays as one payer after another, each time with a new idempotency key.
async fn drive(
    address: SocketAddr,
    payers: Arc<Vec<Payer>>,
    client: u16,
    load: Load,
) -> Result<Vec<Duration>> {
    let stream = TcpStream::connect(address).await?;
    stream.set_nodelay(true)?;
    let (mut sender, connection) = hyper::client::conn::http1::handshake(TokioIo::new(stream)).await?;
    tokio::spawn(connection);

    let deadline = Instant::now() + Duration::from_secs(load.seconds.into());
    let first = usize::from(client) * payers.len() / usize::from(load.clients);
    let mut latencies = Vec::new();
    for payer in payers.iter().cycle().skip(first) {
        let sent = Instant::now();
        if sent >= deadline {
            break;
        }
        let request = Request::post("/v1/payments")
            .header(header::HOST, "localhost")
            .header(header::AUTHORIZATION, &payer.authorization)
            .header("idempotency-key", format!("{client}-{}", latencies.len()))
            .body(Full::new(payer.body.clone()))?;
        sender.ready().await?;
        let (head, body) = sender.send_request(request).await?.into_parts();
        let body = body.collect().await?.to_bytes();
        ensure!(head.status == StatusCode::CREATED, "a payment failed: {}", String::from_utf8_lossy(&body));
        latencies.push(sent.elapsed());
    }
    Ok(latencies)
}
