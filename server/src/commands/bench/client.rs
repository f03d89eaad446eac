//! One HTTP connection, and the times that requests took.

use std::{fmt, net::SocketAddr, time::Duration};

use anyhow::{Result, ensure};
use axum::{
    body::Bytes,
    http::{StatusCode, header, request},
};
use http_body_util::{BodyExt, Full};
use hyper::client::conn::http1::{SendRequest, handshake};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

pub(super) struct Client(SendRequest<Full<Bytes>>);

impl Client {
    pub(super) async fn connect(address: SocketAddr) -> Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let (sender, connection) = handshake(TokioIo::new(stream)).await?;
        tokio::spawn(connection);
        Ok(Self(sender))
    }

    /// Reads the whole answer.
    pub(super) async fn send(
        &mut self,
        request: request::Builder,
        body: Bytes,
        expected: StatusCode,
    ) -> Result<()> {
        self.0.ready().await?;
        let (head, body) = self
            .0
            .send_request(request.header(header::HOST, "localhost").body(Full::new(body))?)
            .await?
            .into_parts();
        let body = body.collect().await?.to_bytes();
        ensure!(
            head.status == expected,
            "a request failed with {}: {:.300}",
            head.status,
            String::from_utf8_lossy(&body)
        );
        Ok(())
    }
}

pub(super) struct Run {
    /// Shortest first.
    times: Vec<Duration>,
    pub(super) elapsed: Duration,
}

impl Run {
    pub(super) fn new(mut times: Vec<Duration>, elapsed: Duration) -> Self {
        times.sort();
        Self { times, elapsed }
    }

    pub(super) fn count(&self) -> u32 {
        self.times.len().try_into().unwrap_or(u32::MAX)
    }

    pub(super) fn rate(&self) -> f64 {
        f64::from(self.count()) / self.elapsed.as_secs_f64()
    }

    pub(super) fn milliseconds_at(&self, percentile: usize) -> f64 {
        self.times.get(self.times.len() * percentile / 100).map_or(0.0, |time| time.as_secs_f64() * 1000.0)
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:.0}/s  p50 {:.2} ms  p99 {:.2} ms",
            self.rate(),
            self.milliseconds_at(50),
            self.milliseconds_at(99)
        )
    }
}
