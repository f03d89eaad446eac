use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{
    id::{CardId, TokenId},
    input::Invalid,
    issuing::provisioning::Path,
};
use billfold_service::{
    Service,
    issuing::provisioning::{self, Payload, Possession, PushRequest, Request},
};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::tokens::{Token, TokenRestrictions};
use crate::api::{
    Problem,
    extract::{Body, Caller, Id, known},
    names,
    shapes::Nothing,
};

#[derive(Deserialize, ToSchema)]
#[serde(tag = "form", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum NewWalletPayload {
    Elliptic {
        /// The wallet's id among the programme's `token_requestors`.
        wallet: String,
        /// PEM, or the hex of PEM or DER.
        leaf: String,
        sub_ca: String,
        nonce: String,
        nonce_signature: String,
    },
    Jwe {
        wallet: String,
        wallet_account: String,
        device: String,
    },
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub(super) enum WalletPayload {
    Elliptic { encrypted_data: String, ephemeral_public_key: String, activation_data: String },
    Jwe { jwe: String },
}

/// Encrypt a card's details for a phone wallet, as its programme's manager
#[utoipa::path(post, path = "/v1/cards/{id}/wallet_payloads", operation_id = "create_wallet_payload", params(("id" = String, Path)), request_body = NewWalletPayload, responses(
    (status = 201, description = "For your app to hand to the wallet within ten minutes", body = WalletPayload),
    (status = 409, description = "`requestor_disabled`, `wrong_card_status`, `no_address` or `wallet_not_configured`"),
))]
pub(super) async fn payload(
    State(service): State<Service>,
    Caller(manager): Caller,
    Id(id): Id<CardId>,
    Body(new): Body<NewWalletPayload>,
) -> Result<(StatusCode, Json<WalletPayload>), Problem> {
    let (wallet, request) = match new {
        NewWalletPayload::Elliptic { wallet, leaf, sub_ca, nonce, nonce_signature } => {
            (wallet, PushRequest::Elliptic { leaf, sub_ca, nonce, nonce_signature })
        }
        NewWalletPayload::Jwe { wallet, wallet_account, device } => {
            (wallet, PushRequest::Jwe { wallet_account, device })
        }
    };
    let payload = match provisioning::payload(&service, &manager, id, known(&wallet)?, request).await? {
        Payload::Elliptic { encrypted_data, ephemeral_key, activation_data } => WalletPayload::Elliptic {
            encrypted_data,
            ephemeral_public_key: ephemeral_key,
            activation_data: activation_data.expose_secret().to_owned(),
        },
        Payload::Jwe(jwe) => WalletPayload::Jwe { jwe },
    };
    Ok((StatusCode::CREATED, Json(payload)))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewDeviceToken {
    number: String,
    #[schema(example = "04/29")]
    expiry: String,
    /// If the number was typed in.
    security_code: Option<String>,
    /// If it came in a payload.
    activation_data: Option<String>,
    device_name: String,
    #[schema(schema_with = names::<Path>, required)]
    recommendation: Path,
    /// `0G` makes it orange.
    #[serde(default)]
    reasons: Vec<String>,
    #[serde(default)]
    restrictions: TokenRestrictions,
}

/// Put a card on a phone, as a registered wallet
#[utoipa::path(post, path = "/v1/device_tokens", operation_id = "create_device_token", request_body = NewDeviceToken, responses(
    (status = 201, description = "Active on the green path. Otherwise it needs one of its `methods`", body = Token),
    (status = 409, description = "`provisioning_declined` for the red path or wrong details, or `requestor_disabled`"),
))]
pub(super) async fn provision(
    State(service): State<Service>,
    Caller(wallet): Caller,
    Body(new): Body<NewDeviceToken>,
) -> Result<(StatusCode, Json<Token>), Problem> {
    let possession = match (new.security_code, new.activation_data) {
        (Some(code), None) => Possession::SecurityCode(code.into()),
        (None, Some(data)) => Possession::ActivationData(data.into()),
        _ => return Err(Invalid::new("security_code", "Send either this or `activation_data`.").into()),
    };
    let request = Request {
        number: new.number.into(),
        expiry: super::expiry(&new.expiry)?,
        possession,
        device_name: new.device_name,
        recommended: new.recommendation,
        reasons: new.reasons,
        restrictions: new.restrictions.read()?,
    };
    Ok((StatusCode::CREATED, Json(provisioning::provision(&service, &wallet, request).await?.into())))
}

/// Have the cardholder mailed a one-time code
#[utoipa::path(post, path = "/v1/tokens/{id}/send_code", operation_id = "send_token_code", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 204, description = "Sent. It works for ten minutes"),
    (status = 409, description = "`method_unavailable` or `wrong_token_state`"),
))]
pub(super) async fn send_code(
    State(service): State<Service>,
    Caller(wallet): Caller,
    Id(id): Id<TokenId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<StatusCode, Problem> {
    provisioning::send_code(&service, &wallet, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TokenVerification {
    /// From the wallet. The programme's manager sends none, having made sure itself.
    code: Option<String>,
}

/// Activate a token that needs verification
#[utoipa::path(post, path = "/v1/tokens/{id}/verify", operation_id = "verify_card_token", params(("id" = String, Path)), request_body = TokenVerification, responses(
    (status = 200, description = "The token", body = Token),
    (status = 409, description = "`method_unavailable` or `wrong_token_state`"),
))]
pub(super) async fn verify(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<TokenId>,
    Body(body): Body<TokenVerification>,
) -> Result<Json<Token>, Problem> {
    let token = match body.code {
        Some(code) => provisioning::enter_code(&service, &partner, id, &code.into()).await?,
        None => provisioning::approve(&service, (&partner).into(), id).await?,
    };
    Ok(Json(token.into()))
}
