use axum::{Json, extract::State};
use billfold_service::{
    Service,
    webhooks::{self, EventType, PartnerEvent},
};
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Caller, PageQuery, Paging},
    names,
};

/// Also the body of a webhook.
#[derive(Serialize, ToSchema)]
pub(super) struct Event {
    id: String,
    #[serde(rename = "type")]
    #[schema(schema_with = names::<EventType>, required)]
    kind: EventType,
    #[schema(value_type = String, format = DateTime)]
    timestamp: Timestamp,
    /// `customer`, the id of what the event is about, and its state as it then was. Never a personal detail.
    #[schema(value_type = Object)]
    data: serde_json::Value,
}

impl From<PartnerEvent> for Event {
    fn from(event: PartnerEvent) -> Self {
        Self { id: event.id.to_string(), kind: event.kind, timestamp: event.timestamp, data: event.data }
    }
}

/// List your events, newest first
#[utoipa::path(get, path = "/v1/events", operation_id = "list_events", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Event>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Event>>, Problem> {
    Ok(Page::of(webhooks::events(&service, &merchant, cursor).await?, Event::from))
}
