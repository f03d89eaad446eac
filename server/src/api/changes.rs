use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    id::{ChangeId, CustomerId},
    input::Invalid,
};
use billfold_service::{
    Service,
    connections::changes::{self, Proposal, Status},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{self, Body, Caller, Id, Once, Where},
    names,
    shapes::Address,
};

/// Exactly one of `name`, `sizes`, `allergies`, or `address` with its `reference`.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewChange {
    name: Option<String>,
    sizes: Option<String>,
    allergies: Option<String>,
    /// Which of the addresses that you hold.
    reference: Option<String>,
    address: Option<Address>,
    /// When you learned of it. With this, a newer value in the wallet makes it `superseded`, and a conflict `pending`.
    #[schema(value_type = Option<String>, format = DateTime)]
    as_of: Option<Timestamp>,
}

impl TryFrom<NewChange> for Proposal {
    type Error = Problem;

    fn try_from(
        NewChange { name, sizes, allergies, reference, address, .. }: NewChange,
    ) -> Result<Self, Problem> {
        Ok(match (name, sizes, allergies, reference, address) {
            (Some(name), None, None, None, None) => Self::Name(name),
            (None, Some(sizes), None, None, None) => Self::Sizes(sizes),
            (None, None, Some(allergies), None, None) => Self::Allergies(allergies),
            (None, None, None, Some(reference), Some(address)) => {
                Self::Address(extract::known(&reference)?, address.read("address")?)
            }
            _ => {
                return Err(Invalid::new(
                    "name",
                    "Send one of `name`, `sizes`, `allergies`, or `address` with `reference`.",
                )
                .into());
            }
        })
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct Change {
    id: String,
    customer: String,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
}

impl From<changes::Change> for Change {
    fn from(change: changes::Change) -> Self {
        Self { id: change.id.to_string(), customer: change.customer.to_string(), status: change.status }
    }
}

/// Propose a change to a detail that you see in full
///
/// The `write` permission decides whether it is `applied`, `pending` the customer's answer, or `refused`.
#[utoipa::path(post, path = "/v1/customers/{id}/changes", operation_id = "propose_change",
    params(("id" = String, Path), Where, Once), request_body = NewChange, responses(
    (status = 201, description = "What became of it", body = Change),
    (status = 409, description = "`conflict`: five are pending already"),
))]
pub(super) async fn propose(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
    Once(key): Once,
    Body(new): Body<NewChange>,
) -> Result<(StatusCode, Json<Change>), Problem> {
    let as_of = new.as_of;
    let change =
        changes::propose_as_of(&service, &merchant, id, (new.try_into()?, context, as_of), &key).await?;
    Ok((StatusCode::CREATED, Json(change.into())))
}

/// Read what became of a proposed change
#[utoipa::path(get, path = "/v1/changes/{id}", operation_id = "get_change", params(("id" = String, Path)), responses(
    (status = 200, description = "The change", body = Change),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<ChangeId>,
) -> Result<Json<Change>, Problem> {
    Ok(Json(changes::get(&service, &merchant, id).await?.into()))
}
