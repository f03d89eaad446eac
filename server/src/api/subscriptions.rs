use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{Named, id::SubscriptionId, input::Invalid};
use billfold_service::{
    Service,
    connections::Handle,
    subscriptions::{self, Status},
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{self, Body, Caller, Id, Once, PageQuery, Paging},
    names,
    shapes::{Nothing, Plan},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewSubscription {
    customer: String,
    reference: String,
    currency: String,
    plan: Plan,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Subscription {
    id: String,
    customer: String,
    reference: String,
    currency: &'static str,
    plan: Plan,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// `cancelled_by_customer`, `cancelled_by_merchant`, `not_agreed`, `unpaid` or `revoked`.
    ended_because: Option<&'static str>,
    /// The end of what has been paid for, and when the next payment is due.
    #[schema(value_type = String, format = DateTime)]
    paid_until: Timestamp,
    /// How many scheduled payments have been made.
    payments: u32,
}

impl From<subscriptions::Subscription> for Subscription {
    fn from(it: subscriptions::Subscription) -> Self {
        Self {
            id: it.id.to_string(),
            customer: it.handle.customer.to_string(),
            reference: it.handle.reference.to_string(),
            currency: it.plan.amount.currency.code(),
            plan: it.plan.into(),
            status: it.status,
            ended_because: it.ended_because.map(Named::name),
            paid_until: it.due_at,
            payments: it.paid,
        }
    }
}

/// Start a subscription, which Billfold then bills
///
/// The first payment is taken now, or once the customer agrees if they chose to be asked.
#[utoipa::path(post, path = "/v1/subscriptions", operation_id = "create_subscription", params(Once), request_body = NewSubscription, responses(
    (status = 201, description = "`active`, `pending`, or `past_due` if the first payment was declined", body = Subscription),
    (status = 403, description = "`not_permitted`"),
    (status = 409, description = "`conflict`: the customer has 20 already"),
))]
pub(super) async fn create(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Once(key): Once,
    Body(new): Body<NewSubscription>,
) -> Result<(StatusCode, Json<Subscription>), Problem> {
    let handle =
        Handle { customer: extract::known(&new.customer)?, reference: extract::known(&new.reference)? };
    let plan = new.plan.read(extract::currency(&new.currency)?).checked().map_err(Invalid::within("plan"))?;
    Ok((
        StatusCode::CREATED,
        Json(subscriptions::create(&service, &merchant, handle, plan, &key).await?.into()),
    ))
}

/// List your subscriptions, newest first
#[utoipa::path(get, path = "/v1/subscriptions", operation_id = "list_subscriptions", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Subscription>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Subscription>>, Problem> {
    Ok(Page::of(subscriptions::list(&service, &merchant, None, cursor).await?, Subscription::from))
}

/// Read a subscription
#[utoipa::path(get, path = "/v1/subscriptions/{id}", operation_id = "get_subscription", params(("id" = String, Path)), responses(
    (status = 200, description = "The subscription", body = Subscription),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<SubscriptionId>,
) -> Result<Json<Subscription>, Problem> {
    Ok(Json(subscriptions::get(&service, &merchant, id).await?.into()))
}

/// End a subscription now
#[utoipa::path(post, path = "/v1/subscriptions/{id}/cancel", operation_id = "cancel_subscription",
    params(("id" = String, Path), Once), request_body = Nothing, responses(
    (status = 200, description = "The subscription", body = Subscription),
))]
pub(super) async fn cancel(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<SubscriptionId>,
    Once(key): Once,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<Subscription>, Problem> {
    Ok(Json(subscriptions::cancel_as_merchant(&service, &merchant, id, &key).await?.into()))
}
