use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::id::{CustomerId, EntitlementId};
use billfold_service::{
    Service,
    entitlements::{self, Kind, Terms},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{Body, Caller, Id, Once, Where},
    names,
    shapes::Nothing,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewEntitlement {
    #[schema(schema_with = names::<Kind>, required)]
    kind: Kind,
    #[schema(max_length = 160)]
    title: String,
    /// Left out, a ticket has one and a pass any number.
    #[schema(minimum = 1)]
    uses: Option<u32>,
    #[schema(value_type = Option<String>, format = DateTime)]
    expires_at: Option<Timestamp>,
}

/// A ticket or a pass. Its `id` is what the QR code in the wallet holds.
#[derive(Serialize, ToSchema)]
pub(super) struct Entitlement {
    id: String,
    customer: String,
    #[schema(schema_with = names::<Kind>, required)]
    kind: Kind,
    title: String,
    uses: Option<u32>,
    used: u32,
    #[schema(value_type = Option<String>, format = DateTime)]
    expires_at: Option<Timestamp>,
}

impl From<entitlements::Entitlement> for Entitlement {
    fn from(entitlements::Entitlement { id, customer, terms, used, .. }: entitlements::Entitlement) -> Self {
        let Terms { kind, title, uses, expires_at } = terms;
        Self { id: id.to_string(), customer: customer.to_string(), kind, title, uses, used, expires_at }
    }
}

/// Put a ticket or a pass in a customer's wallet
#[utoipa::path(post, path = "/v1/customers/{id}/entitlements", operation_id = "add_entitlement",
    params(("id" = String, Path), Where, Once), request_body = NewEntitlement, responses(
    (status = 201, description = "The entitlement", body = Entitlement),
    (status = 403, description = "`not_permitted`"),
))]
pub(super) async fn add(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
    Once(key): Once,
    Body(NewEntitlement { kind, title, uses, expires_at }): Body<NewEntitlement>,
) -> Result<(StatusCode, Json<Entitlement>), Problem> {
    let terms = Terms { kind, title, uses: uses.or(kind.usual_uses()), expires_at };
    Ok((
        StatusCode::CREATED,
        Json(entitlements::add(&service, &merchant, id, (terms, context), &key).await?.into()),
    ))
}

/// Read a ticket or a pass
#[utoipa::path(get, path = "/v1/entitlements/{id}", operation_id = "get_entitlement", params(("id" = String, Path)), responses(
    (status = 200, description = "The entitlement", body = Entitlement),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<EntitlementId>,
) -> Result<Json<Entitlement>, Problem> {
    Ok(Json(entitlements::get(&service, &merchant, id).await?.into()))
}

/// Use a ticket or a pass once
#[utoipa::path(post, path = "/v1/entitlements/{id}/redeem", operation_id = "redeem_entitlement",
    params(("id" = String, Path), Once), request_body = Nothing, responses(
    (status = 200, description = "The entitlement afterwards", body = Entitlement),
    (status = 409, description = "`used_up` or `expired`"),
))]
pub(super) async fn redeem(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<EntitlementId>,
    Once(key): Once,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<Entitlement>, Problem> {
    Ok(Json(entitlements::redeem(&service, &merchant, id, &key).await?.into()))
}
