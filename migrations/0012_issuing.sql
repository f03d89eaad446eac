CREATE TABLE programmes (
    id BYTEA PRIMARY KEY,
    -- JSON, these two.
    settings TEXT NOT NULL,
    hook TEXT,
    manager_id BYTEA REFERENCES partners (id),
    zone TEXT NOT NULL,
    -- Sealed, these three: what the processor signs with, what the hook's messages are signed with,
    -- and the key behind security codes and the numbers' fingerprints.
    secret BYTEA NOT NULL,
    hook_secret BYTEA,
    card_key BYTEA NOT NULL
);

CREATE TABLE card_products (
    id BYTEA PRIMARY KEY,
    programme_id BYTEA NOT NULL REFERENCES programmes (id),
    -- JSON.
    terms TEXT NOT NULL
);

CREATE TABLE card_accounts (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    product_id BYTEA NOT NULL REFERENCES card_products (id),
    -- One each, or a person could multiply their limits.
    UNIQUE (person_id, product_id)
);

CREATE TABLE card_controls (
    id BYTEA PRIMARY KEY,
    -- A programme, a product or an account, as `level` says.
    owner BYTEA NOT NULL,
    level TEXT NOT NULL,
    -- JSON.
    control TEXT NOT NULL,
    first_day TEXT,
    last_day TEXT
);
CREATE INDEX card_controls_owner ON card_controls (owner);

CREATE TABLE cards (
    id BYTEA PRIMARY KEY,
    programme_id BYTEA NOT NULL REFERENCES programmes (id),
    account_id BYTEA NOT NULL REFERENCES card_accounts (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    device_id BYTEA NOT NULL REFERENCES devices (id),
    name TEXT NOT NULL,
    -- JSON, and whether it says that the card pays or will.
    state TEXT NOT NULL,
    is_live BIGINT NOT NULL,
    last_four TEXT NOT NULL,
    -- Keyed, as sixteen digits are few enough to try them all.
    fingerprint BYTEA NOT NULL UNIQUE,
    -- Sealed, these three. The security code is worked out when needed, and never stored.
    number BYTEA,
    pin BYTEA,
    staged_pin BYTEA,
    processor_id TEXT,
    successor_id BYTEA,
    UNIQUE (programme_id, processor_id)
);
CREATE INDEX cards_person ON cards (person_id, id);
CREATE INDEX cards_programme ON cards (programme_id, id);

-- Short-lived keys to a card's details or its PIN form.
CREATE TABLE card_keys (
    token_hash BYTEA PRIMARY KEY,
    card_id BYTEA NOT NULL REFERENCES cards (id),
    purpose TEXT NOT NULL,
    uses_left BIGINT NOT NULL,
    is_superseded BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX card_keys_card ON card_keys (card_id);

-- Each message from the processor, with its answer. Those of one transaction are linked by their ids.
CREATE TABLE card_messages (
    id BYTEA PRIMARY KEY,
    card_id BYTEA NOT NULL REFERENCES cards (id),
    person_id BYTEA NOT NULL,
    -- The same for a repeat.
    repeat_hash BYTEA NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    is_credit BIGINT NOT NULL,
    auth_id TEXT NOT NULL,
    original_id TEXT,
    merchant_id TEXT NOT NULL,
    merchant_name TEXT NOT NULL,
    amount BIGINT NOT NULL,
    currency TEXT NOT NULL,
    -- JSON.
    answer TEXT NOT NULL,
    payment_id BYTEA,
    -- What this message gave the cardholder. Negative if it took a credit back.
    credited BIGINT NOT NULL,
    -- As it came, in a sandbox only.
    body TEXT
);
CREATE INDEX card_messages_auth ON card_messages (card_id, auth_id);
CREATE INDEX card_messages_original ON card_messages (card_id, original_id);
CREATE INDEX card_messages_card ON card_messages (card_id, id);
CREATE INDEX card_messages_merchant ON card_messages (person_id, merchant_id, id);

CREATE TABLE token_requestors (
    id BYTEA PRIMARY KEY,
    programme_id BYTEA NOT NULL REFERENCES programmes (id),
    -- The sandbox's phone has none.
    partner_id BYTEA REFERENCES partners (id),
    name TEXT NOT NULL,
    -- JSON.
    terms TEXT NOT NULL,
    -- Sealed: the secret of its JWE payloads.
    secret BYTEA,
    UNIQUE (programme_id, partner_id)
);

CREATE TABLE card_tokens (
    id BYTEA PRIMARY KEY,
    card_id BYTEA NOT NULL REFERENCES cards (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    requestor_id BYTEA NOT NULL REFERENCES token_requestors (id),
    -- A card on file has these two.
    customer_id BYTEA,
    reference_id BYTEA,
    label TEXT NOT NULL,
    last_four TEXT NOT NULL,
    -- JSON, these two.
    state TEXT NOT NULL,
    verification TEXT,
    is_deleted BIGINT NOT NULL
);
CREATE INDEX card_tokens_person ON card_tokens (person_id) WHERE is_deleted = 0;
CREATE INDEX card_tokens_requestor ON card_tokens (requestor_id, id);

ALTER TABLE payments ADD COLUMN card_account_id BYTEA;
CREATE INDEX payments_card_account ON payments (card_account_id, id) WHERE card_account_id IS NOT NULL;

-- JSON: what merchants are shown of the card that its owner has on it.
ALTER TABLE devices ADD COLUMN issued_card TEXT;
