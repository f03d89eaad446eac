//! The address that Stripe's webhooks come to.

use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, State},
    http::{HeaderMap, StatusCode},
    routing::post,
};
use billfold_service::{Service, rails};

use crate::api::Problem;

const EVENT_BYTES_MAX: usize = 512 * 1024;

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
