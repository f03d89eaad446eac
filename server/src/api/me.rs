//! A person's own data, for their scripts. These routes take a personal token, not a merchant's key.

use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{Named, id::ListId, lists::Details};
use billfold_service::{
    Error, Service,
    activity::{self, Item, Whose},
    devices::{self, Holding},
    lists,
    payments::{Flow, Purpose},
    security::tokens::Scope,
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Body, Id, Once, Owner, PageQuery, Paging, known},
};

#[derive(Serialize, ToSchema)]
pub(super) struct OwnBalance {
    device: String,
    name: String,
    /// `prepaid`, `credit`, `gift` or `points`.
    kind: &'static str,
    currency: &'static str,
    /// For a credit line, what is left of its limit.
    available: i64,
    held: i64,
    /// Only for a credit line.
    owed: Option<i64>,
}

/// Read your balances
///
/// With a personal token that has the `balances` scope.
#[utoipa::path(get, path = "/v1/me/balances", operation_id = "my_balances", security(("personal_token" = [])), responses(
    (status = 200, description = "Each of your own devices that holds money", body = Page<OwnBalance>),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn balances(
    State(service): State<Service>,
    Owner(script): Owner,
) -> Result<Json<Page<OwnBalance>>, Problem> {
    let devices = devices::list(&service, &script.within(Scope::Balances)?).await?.into_iter();
    let own = devices.filter(|device| matches!(device.holding, Holding::Own { .. }) && device.card.is_none());
    let data = own.filter_map(|device| {
        let balance = device.balance?;
        Some(OwnBalance {
            device: device.id.to_string(),
            kind: device.backing.name(),
            owed: device.owed().map(|owed| owed.minor),
            name: device.name,
            currency: device.currency.code(),
            available: balance.available,
            held: balance.held,
        })
    });
    Ok(Page::whole(data))
}

#[derive(Serialize, ToSchema)]
pub(super) struct OwnActivity {
    id: String,
    #[schema(value_type = String, format = DateTime)]
    created_at: Timestamp,
    /// `purchase`, `sent`, `received`, `moved`, `cash_in`, `cash_out`, `credit`, `debit`, `test_card`, `credit_raised`,
    /// `credit_lowered`, `points`, `points_lapsed`, `fee` or `card_credit`.
    kind: &'static str,
    status: &'static str,
    /// The merchant, or the other person.
    counterparty: Option<String>,
    description: Option<String>,
    amount: i64,
    captured: Option<i64>,
    refunded: Option<i64>,
    currency: &'static str,
}

impl From<Item> for OwnActivity {
    fn from(item: Item) -> Self {
        let created_at = item.at();
        match item {
            Item::Payment(payment) => {
                let (kind, counterparty) = match (payment.flow, payment.category) {
                    (Flow::From(sender), _) => ("received", sender),
                    _ if payment.purpose.as_ref().is_some_and(Purpose::is_move) => {
                        ("moved", payment.payee_name)
                    }
                    (_, None) => ("sent", payment.payee_name),
                    (_, Some(_)) => ("purchase", payment.payee_name),
                };
                Self {
                    id: payment.id.to_string(),
                    created_at,
                    kind,
                    status: payment.progress.status.name(),
                    counterparty: Some(counterparty),
                    description: payment.description,
                    amount: payment.progress.amount.minor,
                    captured: Some(payment.progress.captured),
                    refunded: Some(payment.progress.refunded),
                    currency: payment.progress.amount.currency.code(),
                }
            }
            Item::Funding(funding, _) => Self {
                id: funding.id.to_string(),
                created_at,
                kind: funding.kind.name(),
                status: funding.status.name(),
                counterparty: None,
                description: Some(funding.note),
                amount: funding.amount.minor,
                captured: None,
                refunded: None,
                currency: funding.amount.currency.code(),
            },
        }
    }
}

/// List your activity, newest first
///
/// With a personal token that has the `activity` scope.
#[utoipa::path(get, path = "/v1/me/activity", operation_id = "my_activity", security(("personal_token" = [])), params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<OwnActivity>),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn activity(
    State(service): State<Service>,
    Owner(script): Owner,
    Paging(cursor): Paging,
) -> Result<Json<Page<OwnActivity>>, Problem> {
    Ok(Page::of(
        activity::list(&service, &script.within(Scope::Activity)?, Whose::Mine, cursor).await?,
        Into::into,
    ))
}

#[derive(Serialize, ToSchema)]
pub(super) struct OwnList {
    id: String,
    name: String,
    items: Vec<OwnListItem>,
}

#[derive(Serialize, ToSchema)]
struct OwnListItem {
    id: String,
    name: String,
    done: bool,
    quantity: u32,
    size: Option<String>,
    note: Option<String>,
    merchant: Option<String>,
    private: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewName {
    #[schema(example = "Milk")]
    name: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Tick {
    item: String,
    done: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Created {
    id: String,
}

fn created(id: impl std::fmt::Display) -> (StatusCode, Json<Created>) {
    (StatusCode::CREATED, Json(Created { id: id.to_string() }))
}

/// Read your lists
///
/// This and the other list routes take a personal token that has the `lists` scope.
#[utoipa::path(get, path = "/v1/me/lists", operation_id = "my_lists", security(("personal_token" = [])), responses(
    (status = 200, description = "All of them", body = Page<OwnList>),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn lists(
    State(service): State<Service>,
    Owner(script): Owner,
) -> Result<Json<Page<OwnList>>, Problem> {
    let item = |lists::Item { id, done, details, .. }| {
        let Details { name, quantity, size, note, merchant, is_private } = details;
        OwnListItem { id: id.to_string(), name, done, quantity, size, note, merchant, private: is_private }
    };
    let list = |list: lists::List| OwnList {
        id: list.id.to_string(),
        name: list.name,
        items: list.items.into_iter().map(item).collect(),
    };
    Ok(Page::whole(lists::list(&service, &script.within(Scope::Lists)?).await?.into_iter().map(list)))
}

/// Start a list
#[utoipa::path(post, path = "/v1/me/lists", operation_id = "create_my_list", security(("personal_token" = [])), params(Once), request_body = NewName, responses(
    (status = 201, description = "The list's id", body = Created),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn create_list(
    State(service): State<Service>,
    Owner(script): Owner,
    Once(key): Once,
    Body(body): Body<NewName>,
) -> Result<(StatusCode, Json<Created>), Problem> {
    Ok(created(lists::create(&service, &script.within(Scope::Lists)?, &body.name, &key).await?))
}

/// Delete a list
#[utoipa::path(delete, path = "/v1/me/lists/{id}", operation_id = "remove_my_list", security(("personal_token" = [])), params(("id" = String, Path)), responses(
    (status = 204, description = "Deleted"),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn remove_list(
    State(service): State<Service>,
    Owner(script): Owner,
    Id(id): Id<ListId>,
) -> Result<StatusCode, Problem> {
    lists::remove(&service, &script.within(Scope::Lists)?, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Add an item to a list
#[utoipa::path(post, path = "/v1/me/lists/{id}/items", operation_id = "add_my_list_item", security(("personal_token" = [])), params(("id" = String, Path), Once), request_body = NewName, responses(
    (status = 201, description = "The item's id", body = Created),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn add_item(
    State(service): State<Service>,
    Owner(script): Owner,
    Id(id): Id<ListId>,
    Once(key): Once,
    Body(body): Body<NewName>,
) -> Result<(StatusCode, Json<Created>), Problem> {
    let added = lists::add_item(&service, &script.within(Scope::Lists)?, id, &body.name, &key).await;
    // The console's form calls the field `item`.
    Ok(created(added.map_err(|error| match error {
        Error::Invalid(invalid) => billfold_domain::input::Invalid::new("name", invalid.message).into(),
        error => error,
    })?))
}

/// Tick an item off, or put it back
#[utoipa::path(post, path = "/v1/me/lists/{id}/tick", operation_id = "tick_my_list_item", security(("personal_token" = [])), params(("id" = String, Path)), request_body = Tick, responses(
    (status = 204, description = "Done"),
    (status = 403, description = "`out_of_scope`"),
))]
pub(super) async fn tick_item(
    State(service): State<Service>,
    Owner(script): Owner,
    Id(id): Id<ListId>,
    Body(body): Body<Tick>,
) -> Result<StatusCode, Problem> {
    lists::tick(&service, &script.within(Scope::Lists)?, id, known(&body.item)?, body.done).await?;
    Ok(StatusCode::NO_CONTENT)
}
