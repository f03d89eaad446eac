use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::id::CustomerId;
use billfold_service::{
    Service, connections,
    sandbox::{self, NewCustomer},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{self, Body, Caller, Id, Once, PageQuery, Paging},
};

#[derive(Serialize, ToSchema)]
pub(super) struct Customer {
    id: String,
    /// Null unless they share it.
    name: Option<String>,
    /// Null unless you may charge them.
    reference: Option<String>,
    /// What the reference pays in.
    currency: Option<&'static str>,
}

/// List the people who have connected to you, newest first
#[utoipa::path(get, path = "/v1/customers", operation_id = "list_customers", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Customer>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Customer>>, Problem> {
    let page = connections::customers(&service, &merchant, cursor).await?;
    Ok(Page::of(page, |customer| Customer {
        id: customer.id.to_string(),
        name: customer.name,
        reference: customer.reference.map(|(reference, _)| reference.to_string()),
        currency: customer.reference.map(|(_, currency)| currency.code()),
    }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewSandboxCustomer {
    #[schema(example = "USD")]
    currency: String,
    #[schema(minimum = 0, maximum = 999_999_999_999_i64)]
    balance: i64,
    /// Payments past this in a calendar month (UTC) are declined.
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
pub(super) async fn create_sandbox(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Once(key): Once,
    Body(new): Body<NewSandboxCustomer>,
) -> Result<(StatusCode, Json<SandboxCustomer>), Problem> {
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
pub(super) async fn sandbox_balance(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<CustomerId>,
) -> Result<Json<SandboxBalance>, Problem> {
    let balance = sandbox::balance(&service, &merchant, id).await?;
    Ok(Json(SandboxBalance { available: balance.available, held: balance.held }))
}
