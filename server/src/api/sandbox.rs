use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::id::{CustomerId, SubscriptionId};
use billfold_service::{
    Mode, Service,
    sandbox::{self, NewCustomer},
    subscriptions,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{self, Body, Caller, Id, Once},
    shapes::Nothing,
    subscriptions::Subscription,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewSandboxCustomer {
    #[schema(example = "USD")]
    currency: String,
    #[schema(minimum = 0, maximum = 999_999_999_999_i64)]
    balance: i64,
    /// Payments past this in a month are declined.
    #[schema(minimum = 0, maximum = 999_999_999_999_i64)]
    monthly_cap: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SandboxCustomer {
    id: String,
    reference: String,
}

/// Make a test customer (sandbox only)
#[utoipa::path(post, path = "/v1/sandbox/customers", operation_id = "create_sandbox_customer",
    params(Once), request_body = NewSandboxCustomer, responses(
    (status = 201, description = "A customer connected to you", body = SandboxCustomer),
))]
pub(super) async fn create_customer(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Once(key): Once,
    Body(new): Body<NewSandboxCustomer>,
) -> Result<(StatusCode, Json<SandboxCustomer>), Problem> {
    if service.mode() != Mode::Sandbox {
        let detail = "Test customers exist only on a server that was started with --sandbox.";
        return Err(Problem::new(StatusCode::NOT_FOUND, "not_found", detail));
    }
    let new = NewCustomer {
        currency: extract::currency(&new.currency)?,
        balance: new.balance,
        monthly_cap: new.monthly_cap,
    };
    let handle = sandbox::create_customer(&service, &merchant, new, &key).await?;
    Ok((
        StatusCode::CREATED,
        Json(SandboxCustomer { id: handle.customer.to_string(), reference: handle.reference.to_string() }),
    ))
}

#[derive(Serialize, ToSchema)]
pub(super) struct SandboxBalance {
    available: i64,
    held: i64,
}

/// Read a test customer's balance (sandbox only)
#[utoipa::path(get, path = "/v1/sandbox/customers/{id}", operation_id = "get_sandbox_customer", params(("id" = String, Path)), responses(
    (status = 200, description = "The balance", body = SandboxBalance),
))]
pub(super) async fn balance(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<CustomerId>,
) -> Result<Json<SandboxBalance>, Problem> {
    let balance = sandbox::balance(&service, &merchant, id).await?;
    Ok(Json(SandboxBalance { available: balance.available, held: balance.held }))
}

/// Do now what a subscription's next billing date would (sandbox only)
#[utoipa::path(post, path = "/v1/sandbox/subscriptions/{id}/advance", operation_id = "advance_subscription",
    params(("id" = String, Path), Once), request_body = Nothing, responses(
    (status = 200, description = "The subscription afterwards", body = Subscription),
    (status = 409, description = "`conflict`: it has ended, or waits for an answer"),
))]
pub(super) async fn advance(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<SubscriptionId>,
    Once(key): Once,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<Subscription>, Problem> {
    Ok(Json(subscriptions::advance(&service, &merchant, id, &key).await?.into()))
}
