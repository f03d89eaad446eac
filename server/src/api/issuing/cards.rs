use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    Named,
    id::{CardId, ProgrammeId},
    issuing::cards::{OldCard, Order, PlasticStatus, Status, Usage},
};
use billfold_service::{
    Merchant, Service,
    connections::Handle,
    issuing::{self, Change, NewCard, pins},
};
use jiff::Timestamp;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::{
    Page, Problem,
    extract::{Body, Caller, Id, Once, PageQuery, Paging, known},
    names,
    shapes::Nothing,
};

/// Its number and security code are shown only to its holder, in the console.
#[derive(Serialize, ToSchema)]
pub(super) struct Card {
    id: String,
    /// What account-level controls are set on.
    account: String,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// `holder`, `issuer` or both. Each lifts only its own freeze.
    frozen_by: Vec<&'static str>,
    #[schema(schema_with = names::<Usage>, required)]
    usage: Usage,
    last_four: String,
    #[schema(example = "04/29")]
    expiry: String,
    has_pin: bool,
    /// Whether a printing waits for the emboss job.
    on_order: bool,
    printings: Vec<Printing>,
    processor_id: Option<String>,
    replaced_by: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Printing {
    expiry: String,
    #[schema(schema_with = names::<PlasticStatus>, required)]
    status: PlasticStatus,
    #[schema(value_type = String, format = DateTime)]
    printed_at: Timestamp,
}

impl From<issuing::Card> for Card {
    fn from(card: issuing::Card) -> Self {
        let state = card.state;
        let printings = state.plastics.iter().map(|each| Printing {
            expiry: each.expiry.to_string(),
            status: each.status,
            printed_at: each.printed_at,
        });
        Self {
            id: card.id.to_string(),
            account: card.account.to_string(),
            status: state.status,
            frozen_by: state.frozen_by.iter().map(|party| party.name()).collect(),
            usage: state.usage,
            last_four: card.last_four,
            expiry: state.expiry.to_string(),
            has_pin: card.has_pin,
            on_order: state.order.is_some(),
            printings: printings.collect(),
            processor_id: card.processor_id,
            replaced_by: card.successor.map(|id| id.to_string()),
        }
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct CardFile {
    #[serde(flatten)]
    card: Card,
    product: String,
    tokens: Vec<String>,
    /// The processor's latest 30, newest first.
    messages: Vec<CardMessage>,
}

#[derive(Serialize, ToSchema)]
struct CardMessage {
    /// `authorization`, `advice`, `reversal` or `settlement`.
    kind: &'static str,
    auth_id: String,
    merchant: String,
    amount: i64,
    response_code: String,
    /// Which of the card's checks declined it. Null if none did, though the holder's own rules or funds may have.
    reason: Option<&'static str>,
}

async fn read(service: &Service, manager: &Merchant, id: CardId) -> Result<Json<CardFile>, Problem> {
    let file = issuing::file(service, manager.into(), id).await?;
    let messages = file.messages.into_iter().map(|each| CardMessage {
        kind: each.kind.name(),
        auth_id: each.auth_id,
        merchant: each.merchant_id,
        amount: each.amount.minor,
        response_code: each.answer.code.to_string(),
        reason: each.answer.reason.map(Named::name),
    });
    let tokens = file.tokens.iter().map(|token| token.id.to_string()).collect();
    Ok(Json(CardFile {
        card: file.card.into(),
        product: file.product.id.to_string(),
        tokens,
        messages: messages.collect(),
    }))
}

/// List a programme's cards, newest first
#[utoipa::path(get, path = "/v1/programmes/{id}/cards", operation_id = "list_cards", params(("id" = String, Path), PageQuery), responses(
    (status = 200, description = "A page", body = Page<Card>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<ProgrammeId>,
    Paging(cursor): Paging,
) -> Result<Json<Page<Card>>, Problem> {
    Ok(Page::of(issuing::of_programme(&service, (&manager).into(), id, "", cursor).await?, |(card, _)| {
        card.into()
    }))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewIssuedCard {
    customer: String,
    /// The card pays from this reference's device.
    reference: String,
    product: String,
    name: Option<String>,
    #[schema(schema_with = names::<Usage>)]
    usage: Option<Usage>,
}

/// Issue a card to a customer who lets you charge them
///
/// It is frozen until they accept it in the console.
#[utoipa::path(post, path = "/v1/cards", operation_id = "create_card", params(Once), request_body = NewIssuedCard, responses(
    (status = 201, description = "The card", body = CardFile),
    (status = 403, description = "`not_permitted`"),
    (status = 409, description = "`fee_declined`, `no_address`, `numbers_used_up` or `conflict`"),
))]
pub(super) async fn create(
    State(service): State<Service>,
    Caller(manager): Caller,
    Once(key): Once,
    Body(new): Body<NewIssuedCard>,
) -> Result<(StatusCode, Json<CardFile>), Problem> {
    let handle = Handle { customer: known(&new.customer)?, reference: known(&new.reference)? };
    let new = NewCard {
        product: known(&new.product)?,
        name: new.name.unwrap_or_default(),
        usage: new.usage.unwrap_or(Usage::General),
    };
    let id = issuing::create_for_customer(&service, &manager, handle, new, &key).await?;
    Ok((StatusCode::CREATED, read(&service, &manager, id).await?))
}

/// Read a card
#[utoipa::path(get, path = "/v1/cards/{id}", operation_id = "get_card", params(("id" = String, Path)), responses(
    (status = 200, description = "The card", body = CardFile),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
) -> Result<Json<CardFile>, Problem> {
    read(&service, &manager, id).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CardChange {
    #[schema(schema_with = names::<Change>, required)]
    change: Change,
}

/// Freeze, unfreeze, report or cancel a card
#[utoipa::path(post, path = "/v1/cards/{id}/status", operation_id = "change_card", params(("id" = String, Path)), request_body = CardChange, responses(
    (status = 200, description = "The card", body = CardFile),
    (status = 409, description = "`wrong_card_status`"),
))]
pub(super) async fn change(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(body): Body<CardChange>,
) -> Result<Json<CardFile>, Problem> {
    issuing::change(&service, (&manager).into(), id, body.change).await?;
    read(&service, &manager, id).await
}

/// Activate the printing that was posted
#[utoipa::path(post, path = "/v1/cards/{id}/activate", operation_id = "activate_card", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 200, description = "The card", body = CardFile),
    (status = 409, description = "`wrong_card_status`"),
))]
pub(super) async fn activate(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<CardFile>, Problem> {
    issuing::activate(&service, (&manager).into(), id, &"".into()).await?;
    read(&service, &manager, id).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PrintingOrder {
    #[serde(default)]
    new_number: bool,
    #[serde(default)]
    new_expiry: bool,
    /// With a new number. Left out, the product's setting decides when the new card is activated.
    #[schema(schema_with = names::<OldCard>)]
    old_card: Option<OldCard>,
}

impl From<PrintingOrder> for Order {
    fn from(PrintingOrder { new_number, new_expiry, old_card }: PrintingOrder) -> Self {
        Self { new_number, new_expiry, old_card }
    }
}

/// Order another printing of a physical card
///
/// The card shows its old expiry until the emboss job has run and the printing has been activated.
#[utoipa::path(post, path = "/v1/cards/{id}/reissue", operation_id = "reissue_card", params(("id" = String, Path)), request_body = PrintingOrder, responses(
    (status = 200, description = "The card", body = CardFile),
    (status = 409, description = "In this order: `virtual_card`, `reissue_pending`, `lost_or_stolen`, `already_replaced`, `fee_declined`, `new_number_needs_new_expiry`, `old_card_needs_new_number`, `duplicate_card`, `no_address`"),
))]
pub(super) async fn reissue(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(order): Body<PrintingOrder>,
) -> Result<Json<CardFile>, Problem> {
    issuing::reissue(&service, (&manager).into(), id, order.into()).await?;
    read(&service, &manager, id).await
}

/// Replace a card with one of a new number
///
/// A virtual, lost or stolen card gets its `replaced_by` at once, and any other at the next emboss run.
#[utoipa::path(post, path = "/v1/cards/{id}/replace", operation_id = "replace_card", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 200, description = "The old card", body = CardFile),
    (status = 409, description = "`already_replaced`, `reissue_pending`, `wrong_card_status`, `fee_declined` or `no_address`"),
))]
pub(super) async fn replace(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<CardFile>, Problem> {
    issuing::replace(&service, (&manager).into(), id).await?;
    read(&service, &manager, id).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ProductSwitch {
    product: String,
    /// `{}` prints a virtual card as it stands.
    printing: Option<PrintingOrder>,
}

/// Move a card's account to another product
#[utoipa::path(post, path = "/v1/cards/{id}/switch", operation_id = "switch_card_product", params(("id" = String, Path)), request_body = ProductSwitch, responses(
    (status = 200, description = "The card", body = CardFile),
    (status = 409, description = "Nothing has changed: `same_product`, `incompatible_product`, `product_already_held`, `range_overlaps`, `mode_differs`, or a reissue's code"),
))]
pub(super) async fn switch(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(body): Body<ProductSwitch>,
) -> Result<Json<CardFile>, Problem> {
    issuing::switch_product(
        &service,
        (&manager).into(),
        id,
        known(&body.product)?,
        body.printing.map(Into::into),
    )
    .await?;
    read(&service, &manager, id).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CardLink {
    /// The `cad` in the processor's messages. Empty takes the link away.
    processor_id: String,
}

/// Link a card to the processor's id for it
#[utoipa::path(put, path = "/v1/cards/{id}/link", operation_id = "link_card", params(("id" = String, Path)), request_body = CardLink, responses(
    (status = 200, description = "The card", body = CardFile),
))]
pub(super) async fn link(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(body): Body<CardLink>,
) -> Result<Json<CardFile>, Problem> {
    issuing::link(&service, (&manager).into(), id, &body.processor_id).await?;
    read(&service, &manager, id).await
}

#[derive(Serialize, ToSchema)]
pub(super) struct PinKey {
    /// Add `r`, and perhaps `f`, for where to go after a success and a failure.
    url: String,
    #[schema(value_type = String, format = DateTime)]
    expires_at: Timestamp,
}

/// Get the address of a PIN form for the cardholder
#[utoipa::path(post, path = "/v1/cards/{id}/pin_keys", operation_id = "begin_pin_change", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 201, description = "Good for five minutes and five tries. Any earlier one stops working", body = PinKey),
    (status = 409, description = "`wrong_card_status`"),
))]
pub(super) async fn begin_pin(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<(StatusCode, Json<PinKey>), Problem> {
    let (url, expires_at) = pins::begin(&service, (&manager).into(), id).await?;
    Ok((StatusCode::CREATED, Json(PinKey { url: url.expose_secret().to_owned(), expires_at })))
}

/// Make the PIN that was typed into the form the card's
#[utoipa::path(post, path = "/v1/cards/{id}/pin_commit", operation_id = "commit_pin_change", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 200, description = "The card", body = CardFile),
    (status = 409, description = "`no_pin_staged`"),
))]
pub(super) async fn commit_pin(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<CardFile>, Problem> {
    pins::commit(&service, &manager, id).await?;
    read(&service, &manager, id).await
}
