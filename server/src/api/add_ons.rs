use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    add_ons::{Kind, Manifest, Suits, Values, template::Template},
    id::{AddOnId, AttachmentId},
};
use billfold_service::{
    Service,
    add_ons::{
        attachments,
        feed::{self, Item, Posted, Update},
        registry::{self, Status, Submission},
    },
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Body, Caller, Id},
    names,
    shapes::Nothing,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct AddOnManifest {
    /// Your own name for it, the same in every version.
    key: String,
    name: String,
    summary: String,
    #[schema(schema_with = names::<Kind>, required)]
    kind: Kind,
    /// Lists of `classes`, `brands` and `issuers`. One that is empty or left out takes any device.
    #[serde(default)]
    #[schema(value_type = Object)]
    suits: Suits,
    /// In paragraphs. If they change, each subscriber is asked again.
    terms: Vec<String>,
    /// Whether to be asked for feed items every 15 minutes.
    #[serde(default)]
    polled: bool,
    /// `language`, `strings`, `settings` and `cards`, as the partners' manual describes them.
    #[schema(value_type = Object)]
    template: Template,
}

/// With its newest version.
#[derive(Serialize, ToSchema)]
pub(super) struct AddOn {
    id: String,
    key: String,
    version: u32,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// Why it was rejected.
    verdict: Option<String>,
    /// The version that people get.
    live_version: Option<u32>,
}

impl From<Submission> for AddOn {
    fn from(Submission { id, version, manifest, status, verdict, live_version, .. }: Submission) -> Self {
        Self { id: id.to_string(), key: manifest.key, version, status, verdict, live_version }
    }
}

/// Submit an add-on, or its next version
///
/// An admin decides on each version. Sending the same again changes nothing.
#[utoipa::path(post, path = "/v1/add_ons", operation_id = "submit_add_on", request_body = AddOnManifest, responses(
    (status = 201, description = "The add-on", body = AddOn),
))]
pub(super) async fn submit(
    State(service): State<Service>,
    Caller(provider): Caller,
    Body(AddOnManifest { key, name, summary, kind, suits, terms, polled, template }): Body<AddOnManifest>,
) -> Result<(StatusCode, Json<AddOn>), Problem> {
    let manifest = Manifest { key, name, summary, kind, suits, terms, polled, template };
    Ok((StatusCode::CREATED, Json(registry::submit(&service, &provider, manifest).await?.into())))
}

/// List your add-ons
#[utoipa::path(get, path = "/v1/add_ons", operation_id = "list_add_ons", responses(
    (status = 200, description = "All of them", body = Page<AddOn>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(provider): Caller,
) -> Result<Json<Page<AddOn>>, Problem> {
    Ok(Page::whole(registry::list(&service, &provider).await?))
}

/// Withdraw an add-on, and end its subscriptions
#[utoipa::path(post, path = "/v1/add_ons/{id}/withdraw", operation_id = "withdraw_add_on", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 200, description = "The add-on", body = AddOn),
))]
pub(super) async fn withdraw(
    State(service): State<Service>,
    Caller(provider): Caller,
    Id(id): Id<AddOnId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<AddOn>, Problem> {
    Ok(Json(registry::withdraw(&service, &provider, id).await?.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewFeedItem {
    /// Your own name for it. Sending it again updates the item.
    key: String,
    /// One of the template's.
    card: String,
    /// For its `{item.…}` placeholders: text, a whole number, or `amount` with `currency`.
    #[serde(default)]
    #[schema(value_type = Object)]
    values: Values,
    #[schema(value_type = Option<String>, format = DateTime)]
    expires_at: Option<Timestamp>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct FeedUpdate {
    #[serde(default)]
    #[schema(max_items = 50)]
    items: Vec<NewFeedItem>,
    /// Keys.
    #[serde(default)]
    withdrawn: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct FeedItem {
    key: String,
    card: String,
    /// The value of the button that the person pressed.
    response: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct AddOnSubscription {
    id: String,
    /// Its key.
    add_on: String,
    customer: String,
    #[schema(schema_with = names::<attachments::Status>, required)]
    status: attachments::Status,
    /// Whether it is paused until the person accepts new terms.
    awaits_terms: bool,
    items: Vec<FeedItem>,
}

impl From<feed::Subscription> for AddOnSubscription {
    fn from(feed::Subscription { attachment, add_on, items, .. }: feed::Subscription) -> Self {
        Self {
            id: attachment.id.to_string(),
            customer: attachment.customer.to_string(),
            status: attachment.status,
            awaits_terms: attachment.awaits_terms(&add_on),
            add_on: add_on.manifest.key,
            items: items
                .into_iter()
                .map(|Posted { item, response, .. }| FeedItem { key: item.key, card: item.card, response })
                .collect(),
        }
    }
}

/// Read a subscription to one of your add-ons, with its items and their responses
#[utoipa::path(get, path = "/v1/add_on_subscriptions/{id}", operation_id = "get_add_on_subscription", params(("id" = String, Path)), responses(
    (status = 200, description = "The subscription", body = AddOnSubscription),
))]
pub(super) async fn get_subscription(
    State(service): State<Service>,
    Caller(provider): Caller,
    Id(id): Id<AttachmentId>,
) -> Result<Json<AddOnSubscription>, Problem> {
    Ok(Json(feed::subscription(&service, &provider, id).await?.into()))
}

/// Create, update and withdraw items in a subscriber's feed
#[utoipa::path(post, path = "/v1/add_on_subscriptions/{id}/feed", operation_id = "update_feed", params(("id" = String, Path)), request_body = FeedUpdate, responses(
    (status = 200, description = "The subscription afterwards", body = AddOnSubscription),
    (status = 409, description = "`conflict`: it has not started, is paused, or would have over 50 items"),
))]
pub(super) async fn push(
    State(service): State<Service>,
    Caller(provider): Caller,
    Id(id): Id<AttachmentId>,
    Body(FeedUpdate { items, withdrawn }): Body<FeedUpdate>,
) -> Result<Json<AddOnSubscription>, Problem> {
    let items = items
        .into_iter()
        .map(|NewFeedItem { key, card, values, expires_at }| Item { key, card, values, expires_at })
        .collect();
    Ok(Json(feed::push(&service, &provider, id, Update { items, withdrawn }).await?.into()))
}
