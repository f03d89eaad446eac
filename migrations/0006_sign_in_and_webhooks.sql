CREATE TABLE redirect_addresses (
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    address TEXT NOT NULL,
    PRIMARY KEY (partner_id, address)
);

CREATE TABLE signing_keys (
    id BYTEA PRIMARY KEY,
    -- PKCS #1, sealed with the key file.
    private_key BYTEA NOT NULL,
    modulus TEXT NOT NULL,
    exponent TEXT NOT NULL
);

-- One sign-in at one partner. Deleting it ends every token that descends from it.
CREATE TABLE sign_ins (
    id BYTEA PRIMARY KEY,
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    -- JSON: what the partner asked for, and when the person authenticated.
    request TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_ins_customer ON sign_ins (customer_id);

CREATE TABLE sign_in_tokens (
    token_hash BYTEA PRIMARY KEY,
    sign_in_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    -- A used code or refresh token is kept, so that a second use is noticed.
    used BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_in_tokens_expiry ON sign_in_tokens (expires_at);

CREATE TABLE partner_events (
    partner_id BYTEA NOT NULL,
    id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    -- JSON.
    data TEXT NOT NULL,
    PRIMARY KEY (partner_id, id)
) /* clustered */;

CREATE TABLE webhook_endpoints (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    url TEXT NOT NULL,
    -- JSON. An empty list means every kind, including those added later.
    kinds TEXT NOT NULL,
    enabled BIGINT NOT NULL,
    -- Sealed with the key file.
    secret BYTEA NOT NULL,
    previous_secret BYTEA,
    previous_until BIGINT
);
CREATE INDEX webhook_endpoints_partner ON webhook_endpoints (partner_id);

CREATE TABLE webhook_deliveries (
    id BYTEA PRIMARY KEY,
    endpoint_id BYTEA NOT NULL,
    event_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    last_result TEXT
);
CREATE INDEX webhook_deliveries_endpoint ON webhook_deliveries (endpoint_id, id);
