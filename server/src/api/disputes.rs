use axum::{Json, extract::State};
use billfold_domain::id::DisputeId;
use billfold_service::{
    Service,
    disputes::{self, Kind, Status},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Caller, Id, PageQuery, Paging},
    names,
};

/// A customer's complaint. Refunding its amount closes it; refusing is done in the console.
#[derive(Serialize, ToSchema)]
pub(super) struct Dispute {
    id: String,
    payment: String,
    customer: String,
    #[schema(schema_with = names::<Kind>, required)]
    kind: Kind,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    amount: i64,
    currency: &'static str,
    reason: String,
    /// Yours.
    reply: Option<String>,
    /// The operator's.
    ruling: Option<String>,
}

impl From<disputes::Dispute> for Dispute {
    fn from(
        disputes::Dispute { id, payment, customer, kind, status, amount, reason, reply, ruling, .. }: disputes::Dispute,
    ) -> Self {
        let [id, payment, customer] = [id.to_string(), payment.to_string(), customer.to_string()];
        Self {
            id,
            payment,
            customer,
            kind,
            status,
            amount: amount.minor,
            currency: amount.currency.code(),
            reason,
            reply,
            ruling,
        }
    }
}

/// List refund requests and disputes, newest first
#[utoipa::path(get, path = "/v1/disputes", operation_id = "list_disputes", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Dispute>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Dispute>>, Problem> {
    Ok(Page::of(disputes::list(&service, &merchant, None, cursor).await?, Dispute::from))
}

/// Read a refund request or a dispute
#[utoipa::path(get, path = "/v1/disputes/{id}", operation_id = "get_dispute", params(("id" = String, Path)), responses(
    (status = 200, description = "The dispute", body = Dispute),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<DisputeId>,
) -> Result<Json<Dispute>, Problem> {
    Ok(Json(disputes::get(&service, &merchant, id).await?.into()))
}
