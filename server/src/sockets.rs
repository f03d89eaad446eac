//! Accepting connections. axum's own loop would wait for a request's head without end.

use std::time::Duration;

use axum::{
    Router,
    extract::{ConnectInfo, Request},
    http::{HeaderName, HeaderValue},
    serve::Listener,
};
use futures_util::{FutureExt, TryFutureExt};
use hyper::{
    body::Incoming,
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{net::TcpListener, task::JoinSet};

/// For a request's head, counted from the connection's start or its last answer.
pub(crate) const HEAD_TIME_MAX: Duration = Duration::from_secs(10);
/// Has clients drop an idle connection first, so that none sends on one that is closing.
const KEEP_ALIVE: (HeaderName, HeaderValue) =
    (HeaderName::from_static("keep-alive"), HeaderValue::from_static("timeout=5"));

/// Serves until `stop`, and then until the requests in hand are answered.
pub(crate) async fn serve(
    mut listener: TcpListener,
    router: Router,
    head_time_max: Duration,
    stop: impl Future<Output = ()> + Send + 'static,
) {
    let (stop, mut open, mut builder) = (stop.shared(), JoinSet::new(), http1::Builder::new());
    builder.timer(TokioTimer::new()).header_read_timeout(head_time_max);
    loop {
        let (stream, peer) = tokio::select! {
            accepted = Listener::accept(&mut listener) => accepted,
            () = stop.clone() => break,
        };
        while open.try_join_next().is_some() {}
        drop(stream.set_nodelay(true));
        let router = TowerToHyperService::new(router.clone());
        let answer = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(ConnectInfo(peer));
            router.call(request).map_ok(|mut response| {
                response.headers_mut().extend([KEEP_ALIVE]);
                response
            })
        });
        let (mut connection, stop) =
            (Box::pin(builder.serve_connection(TokioIo::new(stream), answer)), stop.clone());
        open.spawn(async move {
            tokio::select! {
                _ = &mut connection => return,
                () = stop => connection.as_mut().graceful_shutdown(),
            }
            drop(connection.await);
        });
    }
    drop(listener);
    while open.join_next().await.is_some() {}
}

#[cfg(test)]
mod tests {
    use tokio::{
        io::{AsyncReadExt, AsyncWriteExt},
        net::TcpStream,
    };

    use super::*;

    #[tokio::test]
    async fn a_head_that_never_ends_loses_its_connection() {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        client.write_all(b"GET / HTTP/1.1\r\nHost: wallet").await.unwrap();
        tokio::spawn(serve(listener, Router::new(), Duration::from_millis(1), std::future::pending()));
        let read = tokio::time::timeout(Duration::from_secs(20), client.read_u8()).await.unwrap();
        assert!(read.is_err());
    }
}
