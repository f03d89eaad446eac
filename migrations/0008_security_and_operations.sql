-- One-time tokens: a link in a mail, or a step of signing in.
CREATE TABLE challenges (
    token_hash BYTEA PRIMARY KEY,
    purpose TEXT NOT NULL,
    person_id BYTEA REFERENCES people (id),
    -- The admin who made a reset link.
    issued_by BYTEA,
    -- JSON.
    data TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX challenges_person ON challenges (person_id);

-- The browsers that a person has signed in with, by a cookie that outlasts the session.
CREATE TABLE known_browsers (
    person_id BYTEA NOT NULL REFERENCES people (id),
    mark_hash BYTEA NOT NULL,
    new_until BIGINT NOT NULL,
    PRIMARY KEY (person_id, mark_hash)
);

CREATE TABLE authenticator_apps (
    id BYTEA PRIMARY KEY REFERENCES people (id),
    -- Sealed with the key file.
    secret BYTEA NOT NULL,
    -- The time step of the last code accepted, so that none works twice. NULL until the first.
    last_step BIGINT
);

CREATE TABLE recovery_codes (
    person_id BYTEA NOT NULL REFERENCES people (id),
    code_hash BYTEA NOT NULL,
    PRIMARY KEY (person_id, code_hash)
);

CREATE TABLE passkeys (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    credential_id BYTEA NOT NULL UNIQUE,
    name TEXT NOT NULL,
    -- JSON: the public key and its counter.
    credential TEXT NOT NULL,
    used_at BIGINT
);
CREATE INDEX passkeys_person ON passkeys (person_id);

CREATE TABLE personal_tokens (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    label TEXT NOT NULL,
    token_hash BYTEA NOT NULL UNIQUE,
    -- JSON.
    scopes TEXT NOT NULL
);
CREATE INDEX personal_tokens_person ON personal_tokens (person_id);

-- Each hash covers the one before it and every column but `origin`, which closing a wallet erases.
CREATE TABLE audit_log (
    number BIGINT PRIMARY KEY,
    created_at BIGINT NOT NULL,
    actor_id BYTEA,
    act TEXT NOT NULL,
    -- An id with its prefix.
    subject TEXT NOT NULL,
    detail TEXT NOT NULL,
    origin TEXT,
    hash BYTEA NOT NULL
);
CREATE INDEX audit_log_subject ON audit_log (subject, number);
CREATE INDEX audit_log_actor ON audit_log (actor_id, number);

CREATE TABLE flags (
    id BYTEA PRIMARY KEY,
    payment_id BYTEA NOT NULL,
    person_id BYTEA NOT NULL REFERENCES people (id),
    signal TEXT NOT NULL,
    status TEXT NOT NULL
);
CREATE INDEX flags_for_review ON flags (id) WHERE status IN ('open', 'reported');

CREATE TABLE exchange_rates (
    from_currency TEXT NOT NULL,
    to_currency TEXT NOT NULL,
    hundred_millionths BIGINT NOT NULL CHECK (hundred_millionths > 0),
    set_at BIGINT NOT NULL,
    PRIMARY KEY (from_currency, to_currency)
);

-- How many attempts at jobs ended in each quarter of an hour.
CREATE TABLE job_tallies (
    bucket BIGINT NOT NULL,
    kind TEXT NOT NULL,
    failed BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    PRIMARY KEY (bucket, kind, failed)
) /* clustered */;
