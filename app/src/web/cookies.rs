//! The session cookie, a checkout guest's, and the one that carries a message across a redirect.

use axum::http::{HeaderMap, HeaderValue, header};
use billfold_service::Service;
use cookie::{Cookie, SameSite, time::Duration};

#[derive(Clone, Copy)]
pub(super) enum Jar {
    Session,
    Guest,
    Flash,
}

fn is_https(service: &Service) -> bool {
    service.public_url().starts_with("https://")
}

impl Jar {
    /// Under https the prefix stops a neighbouring subdomain from planting the cookie.
    fn name(self, service: &Service) -> &'static str {
        match (self, is_https(service)) {
            (Self::Session, true) => "__Host-billfold_session",
            (Self::Session, false) => "billfold_session",
            (Self::Guest, true) => "__Host-billfold_guest",
            (Self::Guest, false) => "billfold_guest",
            (Self::Flash, true) => "__Host-billfold_flash",
            (Self::Flash, false) => "billfold_flash",
        }
    }

    pub(super) fn read(self, service: &Service, headers: &HeaderMap) -> Option<String> {
        let lines = headers.get_all(header::COOKIE).into_iter().filter_map(|line| line.to_str().ok());
        let mut cookies = lines.flat_map(Cookie::split_parse_encoded).flatten();
        cookies.find(|cookie| cookie.name() == self.name(service)).map(|cookie| cookie.value().to_owned())
    }

    pub(super) fn set(self, service: &Service, value: &str, seconds: i64) -> HeaderValue {
        let cookie = Cookie::build((self.name(service), value))
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(is_https(service))
            .max_age(Duration::seconds(seconds))
            .build();
        HeaderValue::try_from(cookie.encoded().to_string()).expect("an encoded cookie is plain ASCII")
    }

    pub(super) fn clear(self, service: &Service) -> HeaderValue {
        self.set(service, "", 0)
    }
}
