-- Ids are 16 bytes that sort by age. Times are milliseconds since 1970. Amounts are minor units.
-- A table marked `clustered` is stored in primary-key order on SQLite, which saves an index.

CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE throttles (
    key_hash BYTEA PRIMARY KEY,
    attempts BIGINT NOT NULL,
    resets_at BIGINT NOT NULL
);

CREATE TABLE idempotency_keys (
    key_hash BYTEA PRIMARY KEY,
    request_hash BYTEA NOT NULL,
    answer TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX idempotency_keys_expiry ON idempotency_keys (expires_at);

CREATE TABLE jobs (
    kind TEXT NOT NULL,
    subject BYTEA NOT NULL,
    -- Jobs that wait on the same outside server share a lane, and only a few of them run at once.
    lane BYTEA NOT NULL,
    -- A lease is a later run_at. NULL once every attempt has failed.
    run_at BIGINT,
    attempts BIGINT NOT NULL,
    last_error TEXT,
    PRIMARY KEY (kind, subject)
) /* clustered */;
CREATE INDEX jobs_due ON jobs (run_at);

CREATE TABLE events (
    subject BYTEA NOT NULL,
    id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    amount BIGINT NOT NULL,
    person_id BYTEA,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (subject, id)
) /* clustered */;

-- Goes up whenever something that a person may have on screen changes.
CREATE TABLE revisions (
    person_id BYTEA PRIMARY KEY,
    revision BIGINT NOT NULL
) /* clustered */;
