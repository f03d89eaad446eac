//! Finding the client behind reverse proxies.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
};

use axum::{
    extract::{ConnectInfo, Request, State},
    http::HeaderMap,
};
use ipnet::IpNet;

pub(crate) async fn unmask(State(trusted): State<Arc<[IpNet]>>, mut request: Request) -> Request {
    if let Some(&ConnectInfo(peer)) = request.extensions().get::<ConnectInfo<SocketAddr>>() {
        let client = SocketAddr::new(client(peer.ip(), request.headers(), &trusted), 0);
        request.extensions_mut().insert(ConnectInfo(client));
    }
    request
}

/// Reads `X-Forwarded-For` from the right, and only as far as trusted proxies wrote it. A client can write the rest.
fn client(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.to_str().unwrap_or_default().rsplit(',')).map(str::trim);
    let mut nearest = peer.to_canonical();
    while trusted.iter().any(|network| network.contains(&nearest)) {
        let read = |hop: &str| {
            hop.parse().ok().or_else(|| hop.parse::<SocketAddr>().ok().map(|with_port| with_port.ip()))
        };
        let Some(hop): Option<IpAddr> = hops.next().and_then(read) else { break };
        nearest = hop.to_canonical();
    }
    nearest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_trusted_proxies_are_believed() {
        let trusted = ["198.51.100.0/24".parse().unwrap()];
        for (peer, header, expected) in [
            ("203.0.113.9", "192.0.2.1", "203.0.113.9"),
            ("198.51.100.1", "192.0.2.1", "192.0.2.1"),
            ("::ffff:198.51.100.1", "192.0.2.66, 192.0.2.1:443, 198.51.100.2", "192.0.2.1"),
            ("198.51.100.1", "192.0.2.66, nonsense", "198.51.100.1"),
        ] {
            let headers =
                HeaderMap::from_iter([("x-forwarded-for".parse().unwrap(), header.parse().unwrap())]);
            assert_eq!(client(peer.parse().unwrap(), &headers, &trusted).to_string(), expected, "{header}");
        }
    }
}
