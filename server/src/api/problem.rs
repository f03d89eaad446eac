//! RFC 9457 problems: the one mapping from errors to API answers.

use axum::{
    Json,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use billfold_domain::{Named, decision::DeclineCode, input::Invalid, payments::Refusal};
use billfold_service::{Conflict, Error, entitlements::Spent};
use serde::Serialize;
use utoipa::{
    ToSchema,
    openapi::{self, Content, Ref, RefOr, ResponseBuilder},
};

const MEDIA_TYPE: &str = "application/problem+json";

#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Problem {
    /// The HTTP status's usual phrase.
    title: &'static str,
    status: u16,
    /// Stable: branch on this, not on the words.
    #[schema(example = "insufficient_funds")]
    code: &'static str,
    detail: String,
    /// With `invalid_request`: the field at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
    /// With a 402: the declined payment.
    #[serde(skip_serializing_if = "Option::is_none")]
    payment: Option<String>,
    #[serde(skip)]
    retry_after_seconds: Option<u32>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, code: &'static str, detail: impl Into<String>) -> Self {
        let title = status.canonical_reason().unwrap_or_default();
        Self {
            title,
            status: status.as_u16(),
            code,
            detail: detail.into(),
            field: None,
            payment: None,
            retry_after_seconds: None,
        }
    }
}

impl From<Invalid> for Problem {
    fn from(Invalid { field, message }: Invalid) -> Self {
        Self { field: Some(field), ..Self::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid_request", message) }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let plain = |status, code| Self::new(status, code, error.to_string());
        match &error {
            Error::Invalid(invalid) => invalid.clone().into(),
            Error::Unauthenticated => Self::new(
                StatusCode::UNAUTHORIZED,
                "unauthenticated",
                "Send a valid API key or token as `Authorization: Bearer <key>`.",
            ),
            Error::NotFound => plain(StatusCode::NOT_FOUND, "not_found"),
            Error::OutOfScope(_) => plain(StatusCode::FORBIDDEN, "out_of_scope"),
            Error::NotPermitted(_) | Error::Unconfirmed | Error::NeedsSecondFactor => {
                plain(StatusCode::FORBIDDEN, "not_permitted")
            }
            Error::Conflict(conflict) => plain(StatusCode::CONFLICT, conflict_code(conflict)),
            Error::Declined { payment, code } => Self {
                payment: Some(payment.to_string()),
                ..Self::new(StatusCode::PAYMENT_REQUIRED, code.name(), decline_detail(*code))
            },
            Error::KeyReused => plain(StatusCode::UNPROCESSABLE_ENTITY, "idempotency_key_reused"),
            Error::RateLimited { retry_after } => Self {
                retry_after_seconds: retry_after.as_secs().max(1).try_into().ok(),
                ..plain(StatusCode::TOO_MANY_REQUESTS, "rate_limited")
            },
            Error::Unavailable(_) => {
                tracing::warn!(%error);
                let detail = "The service is busy. Try again with the same idempotency key.";
                Self {
                    retry_after_seconds: Some(1),
                    ..Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
                }
            }
            Error::Internal(_) => {
                tracing::error!(%error);
                Self::new(
                    StatusCode::INTERNAL_SERVER_ERROR,
                    "internal",
                    "Something went wrong on the server.",
                )
            }
        }
    }
}

fn conflict_code(conflict: &Conflict) -> &'static str {
    match conflict {
        Conflict::Payment(Refusal::WrongStatus { .. }) => "wrong_status",
        Conflict::Payment(Refusal::OverAuthorized) => "exceeds_authorized",
        Conflict::Payment(Refusal::OverRefundable) => "exceeds_captured",
        Conflict::Entitlement(Spent::UsedUp) => "used_up",
        Conflict::Entitlement(Spent::Expired) => "expired",
        Conflict::Card(refusal) => refusal.name(),
        Conflict::Payment(Refusal::NotPositive) | Conflict::Other(_) => "conflict",
    }
}

fn decline_detail(code: DeclineCode) -> &'static str {
    match code {
        DeclineCode::InsufficientFunds => "The payment was declined for lack of funds.",
        DeclineCode::LimitExceeded => "The payment was declined by a spending limit.",
        DeclineCode::CurrencyMismatch => "The payment was declined: this reference pays in another currency.",
        DeclineCode::Declined => "The payment was declined.",
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(header::CONTENT_TYPE, MEDIA_TYPE)], Json(&self)).into_response();
        if let Some(seconds) = self.retry_after_seconds {
            response.headers_mut().insert(header::RETRY_AFTER, seconds.into());
        }
        if status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

/// Adds the problems that any route can give, and the problem body to those that a route declares.
pub(super) fn describe_shared_answers(description: &mut openapi::OpenApi) {
    const ALWAYS: &[(&str, &str)] = &[
        ("401", "`unauthenticated`"),
        ("404", "`not_found`, also for another merchant's ids"),
        ("422", "`invalid_request` or `idempotency_key_reused`"),
        ("429", "`rate_limited`; see `Retry-After`"),
        ("503", "`unavailable`; safe to retry with the same idempotency key"),
    ];
    const WITH_BODY: &[(&str, &str)] =
        &[("400", "`malformed_json`"), ("408", "`body_too_slow`"), ("413", "`body_too_large`")];

    for path in description.paths.paths.values_mut() {
        for (operation, more) in [
            (&mut path.get, &[][..]),
            (&mut path.delete, &[]),
            (&mut path.post, WITH_BODY),
            (&mut path.put, WITH_BODY),
        ] {
            let Some(operation) = operation else { continue };
            let responses = &mut operation.responses.responses;
            for &(status, text) in ALWAYS.iter().chain(more) {
                responses
                    .entry(status.to_owned())
                    .or_insert_with(|| ResponseBuilder::new().description(text).into());
            }
            for (_, response) in responses.range_mut("400".to_owned()..) {
                if let RefOr::T(response) = response {
                    response
                        .content
                        .insert(MEDIA_TYPE.to_owned(), Content::new(Some(Ref::from_schema_name("Problem"))));
                }
            }
        }
    }
}
