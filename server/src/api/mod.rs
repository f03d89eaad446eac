//! The JSON API under `/v1`, and its description.

mod customers;
mod extract;
mod payments;
mod problem;

use axum::{
    Json, Router,
    extract::DefaultBodyLimit,
    http::StatusCode,
    routing::{any, get},
};
use billfold_service::{Error, Service};
pub(crate) use problem::Problem;
use utoipa::{
    Modify, OpenApi,
    openapi::{
        self,
        security::{Http, HttpAuthScheme, SecurityScheme},
    },
};
use utoipa_axum::{router::OpenApiRouter, routes};

const BODY_BYTES_MAX: usize = 128 * 1024;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Billfold",
        description = "Amounts are integers in minor units and times are RFC 3339. Errors are RFC 9457 problems with a stable `code`."
    ),
    modifiers(&BearerKey),
    security(("api_key" = [])),
    components(schemas(Problem))
)]
struct Description;

struct BearerKey;

impl Modify for BearerKey {
    fn modify(&self, description: &mut openapi::OpenApi) {
        let scheme = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
        description.components.get_or_insert_default().add_security_scheme("api_key", scheme);
    }
}

pub(crate) fn router() -> Router<Service> {
    let (router, mut description) = OpenApiRouter::with_openapi(Description::openapi())
        .routes(routes!(payments::create, payments::list))
        .routes(routes!(payments::get))
        .routes(routes!(payments::capture))
        .routes(routes!(payments::void))
        .routes(routes!(payments::refund))
        .routes(routes!(customers::list))
        .routes(routes!(customers::create_sandbox))
        .routes(routes!(customers::sandbox_balance))
        .split_for_parts();
    problem::describe_shared_answers(&mut description);
    router
        .route("/openapi.json", get(Json(description)))
        .route("/v1/{*unknown}", any(async || Problem::from(Error::NotFound)))
        .method_not_allowed_fallback(async || {
            Problem::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "method_not_allowed",
                "This route does not take that method.",
            )
        })
        .layer(DefaultBodyLimit::max(BODY_BYTES_MAX))
}
