use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    connections::Permission,
    id::{CustomerId, EventId, RelayId},
};
use billfold_service::{
    Service,
    relays::{self, Status, Value, Wish},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{Body, Caller, Id, Once, Where, known},
    names,
    shapes::Address,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewRelay {
    /// `name`, `email`, `phone`, `addresses`, `sizes`, `allergies` or `loyalty`.
    #[schema(value_type = String)]
    field: Permission,
    /// A partner's client id. Either may be your own.
    source: String,
    target: String,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum RelayedValue {
    Text(String),
    Address(Address),
}

#[derive(Serialize, ToSchema)]
pub(super) struct Relay {
    id: String,
    #[schema(value_type = String)]
    field: Permission,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// Only for the target, until it acknowledges or seven days have passed.
    value: Option<RelayedValue>,
    /// When the source learned the value. Keep your own if it is newer.
    #[schema(value_type = Option<String>, format = DateTime)]
    as_of: Option<Timestamp>,
}

impl From<relays::Relay> for Relay {
    fn from(relays::Relay { id, kind, status, passed, .. }: relays::Relay) -> Self {
        let as_of = passed.as_ref().map(|passed| passed.as_of);
        let value = passed.map(|passed| match passed.value {
            Value::Text(text) => RelayedValue::Text(text),
            Value::Address(address) => RelayedValue::Address(address.into()),
        });
        Self { id: id.to_string(), field: kind, status, value, as_of }
    }
}

/// Ask for a detail to be passed from one partner to another
///
/// You need the `relay` permission, and both must see that detail in full. The target gets `relay.ready`.
#[utoipa::path(post, path = "/v1/customers/{id}/relays", operation_id = "request_relay", params(("id" = String, Path), Where, Once),
    request_body = NewRelay, responses(
    (status = 201, description = "It is `fetching`, `pending` the customer's answer, or `refused`", body = Relay),
))]
pub(super) async fn request(
    State(service): State<Service>,
    Caller(requester): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
    Once(key): Once,
    Body(new): Body<NewRelay>,
) -> Result<(StatusCode, Json<Relay>), Problem> {
    let wish = Wish { kind: new.field, source: known(&new.source)?, target: known(&new.target)?, context };
    Ok((StatusCode::CREATED, Json(relays::request(&service, &requester, id, wish, &key).await?.into())))
}

/// Read a relay that you asked for or are the target of
#[utoipa::path(get, path = "/v1/relays/{id}", operation_id = "get_relay", params(("id" = String, Path)), responses(
    (status = 200, description = "The relay", body = Relay),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<RelayId>,
) -> Result<Json<Relay>, Problem> {
    Ok(Json(relays::get(&service, &partner, id).await?.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Acknowledgement {
    /// Whether you have taken the new value over.
    applied: bool,
    /// The customer sees it.
    #[schema(max_length = 160)]
    note: Option<String>,
}

/// Acknowledge a `relay.ready`, or a `customer.updated` about a detail
#[utoipa::path(post, path = "/v1/events/{id}/acknowledge", operation_id = "acknowledge_event", params(("id" = String, Path)),
    request_body = Acknowledgement, responses(
    (status = 204, description = "The customer can see it"),
    (status = 409, description = "`conflict`: you have answered otherwise"),
))]
pub(super) async fn acknowledge(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<EventId>,
    Body(body): Body<Acknowledgement>,
) -> Result<StatusCode, Problem> {
    relays::acknowledge(&service, &partner, id, body.applied, body.note.as_deref()).await?;
    Ok(StatusCode::NO_CONTENT)
}
