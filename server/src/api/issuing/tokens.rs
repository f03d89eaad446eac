use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    Named,
    id::TokenId,
    input::Invalid,
    issuing::{
        provisioning::Method,
        tokens::{Change, Restrictions, Segment, Status},
    },
    money::Money,
    payments::Capture,
};
use billfold_service::{
    Service,
    connections::Handle,
    issuing::tokens::{self, TokenPayment},
};
use jiff::Timestamp;
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::{
    Page, Problem,
    extract::{self, Body, Caller, Id, Once, PageQuery, Paging, known},
    names,
    payments::Payment,
};

/// A token's domain. Any part that is null or left out does not apply.
#[derive(Default, Deserialize, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(super) struct TokenRestrictions {
    /// MM/YY, next month at the earliest.
    expiry: Option<String>,
    single_use: bool,
    /// For one payment. It needs `currency`.
    max_amount: Option<i64>,
    currency: Option<String>,
    /// The one merchant id that it may pay.
    counterparty: Option<String>,
    #[schema(schema_with = names::<Segment>)]
    category: Option<Segment>,
    /// The token's `category` must be among these.
    #[schema(value_type = Vec<String>)]
    counterparty_categories: Vec<Segment>,
}

impl TokenRestrictions {
    pub(super) fn read(self) -> Result<Restrictions, Invalid> {
        let amount = match (self.max_amount, self.currency.as_deref().map(extract::currency).transpose()?) {
            (Some(minor), Some(currency)) => Some(Money::new(minor, currency)),
            (None, None) => None,
            _ => {
                return Err(Invalid::new(
                    "currency",
                    "Send `max_amount` and `currency` together. A token pays only in its card's currency.",
                ));
            }
        };
        Ok(Restrictions {
            expiry: self.expiry.as_deref().map(super::expiry).transpose()?,
            single_use: self.single_use,
            amount,
            counterparty: self.counterparty,
            segment: self.category,
            counterparty_segments: self.counterparty_categories,
        })
    }
}

impl From<Restrictions> for TokenRestrictions {
    fn from(limits: Restrictions) -> Self {
        Self {
            expiry: limits.expiry.map(|expiry| expiry.to_string()),
            single_use: limits.single_use,
            max_amount: limits.amount.map(|amount| amount.minor),
            currency: limits.amount.map(|amount| amount.currency.to_string()),
            counterparty: limits.counterparty,
            category: limits.segment,
            counterparty_categories: limits.counterparty_segments,
        }
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct Token {
    id: String,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// Any of `holder`, `issuer` and `requestor`. Each lifts only its own.
    suspended_by: Vec<&'static str>,
    /// Of the card that it stands for now.
    last_four: String,
    restrictions: TokenRestrictions,
    /// For a phone: `green`, `yellow` or `orange`.
    path: Option<&'static str>,
    /// While it needs verification: any of `code`, `in_app` and `support`.
    methods: Vec<&'static str>,
}

impl From<tokens::Token> for Token {
    fn from(token: tokens::Token) -> Self {
        Self {
            id: token.id.to_string(),
            status: token.state.status,
            suspended_by: token.state.suspended_by.iter().map(|party| party.name()).collect(),
            path: token.verification.as_ref().map(|it| it.assessment.path.name()),
            methods: Method::ALL
                .iter()
                .filter(|&&method| token.awaits(method))
                .map(|method| method.name())
                .collect(),
            last_four: token.last_four,
            restrictions: token.state.restrictions.into(),
        }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewToken {
    customer: String,
    reference: String,
    /// Must be `true`: you have asked the customer whether to keep their card on file, and they said yes.
    consent: bool,
    #[serde(default)]
    restrictions: TokenRestrictions,
}

/// Keep a customer's card on file
///
/// You must be a registered token requestor of the card's programme.
#[utoipa::path(post, path = "/v1/tokens", operation_id = "create_card_token", params(Once), request_body = NewToken, responses(
    (status = 201, description = "The token", body = Token),
    (status = 403, description = "`not_permitted`"),
    (status = 409, description = "`ineligible_card`, `requestor_disabled`, `amount_refused`, `currency_refused` or `counterparty_required`"),
))]
pub(super) async fn create(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Once(key): Once,
    Body(new): Body<NewToken>,
) -> Result<(StatusCode, Json<Token>), Problem> {
    if !new.consent {
        return Err(Invalid::new("consent", "Ask the customer first.").into());
    }
    let handle = Handle { customer: known(&new.customer)?, reference: known(&new.reference)? };
    Ok((
        StatusCode::CREATED,
        Json(tokens::tokenize(&service, &merchant, handle, new.restrictions.read()?, &key).await?.into()),
    ))
}

/// List the tokens that you have asked for, newest first
#[utoipa::path(get, path = "/v1/tokens", operation_id = "list_card_tokens", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Token>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(requestor): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Token>>, Problem> {
    Ok(Page::of(tokens::list(&service, &requestor, cursor).await?, Token::from))
}

/// Read a token
#[utoipa::path(get, path = "/v1/tokens/{id}", operation_id = "get_card_token", params(("id" = String, Path)), responses(
    (status = 200, description = "The token", body = Token),
    (status = 409, description = "`requestor_disabled`"),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<TokenId>,
) -> Result<Json<Token>, Problem> {
    Ok(Json(tokens::get(&service, (&partner).into(), id).await?.into()))
}

/// Replace a token's restrictions
#[utoipa::path(put, path = "/v1/tokens/{id}/restrictions", operation_id = "restrict_card_token", params(("id" = String, Path)), request_body = TokenRestrictions, responses(
    (status = 200, description = "The token", body = Token),
    (status = 409, description = "`wrong_token_state`, `amount_refused`, `currency_refused` or `counterparty_required`"),
))]
pub(super) async fn restrict(
    State(service): State<Service>,
    Caller(requestor): Caller,
    Id(id): Id<TokenId>,
    Body(body): Body<TokenRestrictions>,
) -> Result<Json<Token>, Problem> {
    Ok(Json(tokens::restrict(&service, &requestor, id, body.read()?).await?.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TokenChange {
    #[schema(schema_with = names::<Change>, required)]
    change: Change,
}

/// Suspend, resume or delete a token, as its requestor or its programme's manager
#[utoipa::path(post, path = "/v1/tokens/{id}/status", operation_id = "change_card_token", params(("id" = String, Path)), request_body = TokenChange, responses(
    (status = 200, description = "The token", body = Token),
    (status = 409, description = "`wrong_token_state`, also if the suspension is not yours"),
))]
pub(super) async fn change(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<TokenId>,
    Body(body): Body<TokenChange>,
) -> Result<Json<Token>, Problem> {
    Ok(Json(tokens::change(&service, (&partner).into(), id, body.change).await?.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewCryptogram {
    amount: i64,
    currency: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Cryptogram {
    cryptogram: String,
    #[schema(value_type = String, format = DateTime)]
    expires_at: Timestamp,
}

/// Get a cryptogram for one payment by a token
#[utoipa::path(post, path = "/v1/tokens/{id}/cryptograms", operation_id = "create_cryptogram", params(("id" = String, Path)), request_body = NewCryptogram, responses(
    (status = 201, description = "Good once, for exactly this amount, for 15 minutes", body = Cryptogram),
    (status = 409, description = "`wrong_token_state`"),
))]
pub(super) async fn cryptogram(
    State(service): State<Service>,
    Caller(requestor): Caller,
    Id(id): Id<TokenId>,
    Body(new): Body<NewCryptogram>,
) -> Result<(StatusCode, Json<Cryptogram>), Problem> {
    let (made, expires_at) = tokens::cryptogram(
        &service,
        &requestor,
        id,
        Money::new(new.amount, extract::currency(&new.currency)?),
    )
    .await?;
    Ok((StatusCode::CREATED, Json(Cryptogram { cryptogram: made.expose_secret().to_owned(), expires_at })))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewTokenPayment {
    cryptogram: String,
    amount: i64,
    currency: String,
    #[schema(default = true)]
    capture: Option<bool>,
    /// The merchant id that you collect for. Your own id, if left out.
    counterparty: Option<String>,
    description: Option<String>,
}

/// Charge a card on file
///
/// The result is an ordinary payment, to capture, void or refund as usual.
#[utoipa::path(post, path = "/v1/tokens/{id}/payments", operation_id = "pay_by_token", params(("id" = String, Path), Once), request_body = NewTokenPayment, responses(
    (status = 201, description = "The payment", body = Payment),
    (status = 402, description = "Declined, also outside the token's domain"),
    (status = 403, description = "`not_permitted`"),
    (status = 409, description = "`invalid_cryptogram`, `expired_cryptogram`, `wrong_token_state`, or `ineligible_card` once the reference pays from another device"),
))]
pub(super) async fn pay(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<TokenId>,
    Once(key): Once,
    Body(new): Body<NewTokenPayment>,
) -> Result<(StatusCode, Json<Payment>), Problem> {
    let payment = TokenPayment {
        cryptogram: new.cryptogram,
        amount: Money::new(new.amount, extract::currency(&new.currency)?),
        capture: if new.capture == Some(false) { Capture::Later } else { Capture::Immediate },
        counterparty: new.counterparty,
        description: new.description,
    };
    Ok((
        StatusCode::CREATED,
        Json(Box::pin(tokens::pay(&service, &merchant, id, payment, &key)).await?.into()),
    ))
}
