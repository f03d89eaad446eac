//! The whole router.

use std::time::Duration;

use axum::{
    Router,
    extract::State,
    http::{HeaderValue, StatusCode, header},
    middleware,
    routing::get,
};
use billfold_app::{Console, DemoSignIn};
use billfold_service::Service;
use tower_http::{
    catch_panic::CatchPanicLayer, compression::CompressionLayer, set_header::SetResponseHeaderLayer,
    timeout::TimeoutLayer,
};

use crate::{
    api::{self, Problem},
    assets, oidc, stripe, telemetry,
};

/// To the first byte of the answer, so a body that trickles in cannot hold a request open.
const REQUEST_TIME_MAX: Duration = Duration::from_mins(1);

pub fn router(service: &Service, demo: Vec<DemoSignIn>) -> Router {
    let (api, description) = api::router();
    let description = serde_json::to_value(description).unwrap_or_default().into();
    let console =
        Console { service: service.clone(), assets: assets::FOLDER, api: description, demo: demo.into() };
    let ready =
        async |State(service): State<Service>| service.ping().await.map(|()| "ready").map_err(Problem::from);
    let always = |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));
    api.merge(oidc::router())
        .merge(stripe::router())
        .route("/healthz", get("ok"))
        .route("/readyz", get(ready))
        .with_state(service.clone())
        .merge(assets::router())
        .merge(billfold_app::router(console).layer(CompressionLayer::new()))
        .layer(TimeoutLayer::with_status_code(StatusCode::SERVICE_UNAVAILABLE, REQUEST_TIME_MAX))
        .layer(CatchPanicLayer::new())
        .layer(middleware::from_fn(telemetry::observe))
        .layer(always(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(always(header::REFERRER_POLICY, "same-origin"))
        .layer(always(header::CACHE_CONTROL, "no-store"))
}
