-- At most one of a partner's endpoints is asked questions.
ALTER TABLE webhook_endpoints ADD COLUMN takes_calls BIGINT NOT NULL DEFAULT 0;

-- JSON: the issuer that keeps a tracked account current, and its card.
ALTER TABLE devices ADD COLUMN keeper TEXT;

CREATE TABLE card_enrolments (
    id BYTEA PRIMARY KEY,
    token_hash BYTEA NOT NULL UNIQUE,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    -- Set from the start if it is for one person only, and otherwise when it is confirmed.
    person_id BYTEA REFERENCES people (id),
    -- Set when it is confirmed.
    customer_id BYTEA,
    status TEXT NOT NULL,
    -- JSON. Its cards and prefill are kept only while it is open.
    offer TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE issuer_cards (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    device_id BYTEA NOT NULL UNIQUE REFERENCES devices (id),
    -- JSON: the newest that the issuer has sent.
    report TEXT NOT NULL,
    -- The balance to show while the issuer has yet to confirm a balance transfer that will happen.
    pinned BIGINT
);
CREATE INDEX issuer_cards_person ON issuer_cards (person_id);

-- The issuers' names for the transactions that they have sent.
CREATE TABLE issuer_transactions (
    device_id BYTEA NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (device_id, name)
) /* clustered */;

CREATE TABLE balance_transfers (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    -- JSON, these three.
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    progress TEXT NOT NULL,
    amount BIGINT NOT NULL,
    fee BIGINT NOT NULL,
    currency TEXT NOT NULL,
    is_open BIGINT NOT NULL,
    -- How often the present step has gone unanswered.
    silences BIGINT NOT NULL
);
CREATE INDEX balance_transfers_person ON balance_transfers (person_id, id);

CREATE TABLE detail_versions (
    person_id BYTEA NOT NULL REFERENCES people (id),
    kind TEXT NOT NULL,
    -- An address or a persona, or else zero.
    item_id BYTEA NOT NULL,
    changed_at BIGINT NOT NULL,
    -- NULL for the person.
    author_id BYTEA,
    PRIMARY KEY (person_id, kind, item_id)
) /* clustered */;

CREATE TABLE relay_rules (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    -- JSON.
    rule TEXT NOT NULL
);
CREATE INDEX relay_rules_person ON relay_rules (person_id);

CREATE TABLE relays (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    -- NULL for an update.
    requester_id BYTEA,
    -- NULL for the person.
    source_id BYTEA,
    target_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    context TEXT,
    status TEXT NOT NULL,
    -- What told the target.
    event_id BYTEA,
    -- JSON. Kept only until the target has answered.
    value TEXT,
    note TEXT
);
CREATE INDEX relays_person ON relays (person_id, id);
CREATE INDEX relays_event ON relays (event_id);
CREATE INDEX relays_values ON relays (id) WHERE value IS NOT NULL;
CREATE INDEX webhook_deliveries_event ON webhook_deliveries (event_id);

CREATE TABLE bulletins (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    -- JSON.
    news TEXT NOT NULL,
    as_of BIGINT NOT NULL,
    -- NULL for points.
    kept_until BIGINT
);
CREATE INDEX bulletins_person ON bulletins (person_id);
CREATE INDEX bulletins_kept ON bulletins (kept_until);

CREATE TABLE linked_servers (
    id BYTEA PRIMARY KEY,
    name TEXT NOT NULL,
    issuer TEXT NOT NULL UNIQUE,
    -- JSON: its OpenID Connect endpoints.
    endpoints TEXT NOT NULL,
    client_id TEXT NOT NULL,
    -- Sealed.
    secret BYTEA NOT NULL
);

CREATE TABLE linked_wallets (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    server_id BYTEA NOT NULL REFERENCES linked_servers (id),
    subject TEXT NOT NULL,
    -- Sealed JSON. NULL once the other server has ended the link.
    tokens BYTEA,
    -- A refresh token works once, so only one reader may use it at a time.
    busy_until BIGINT NOT NULL,
    -- JSON: what was last read.
    snapshot TEXT NOT NULL,
    read_at BIGINT,
    is_unreachable BIGINT NOT NULL,
    UNIQUE (person_id, server_id, subject)
);

CREATE TABLE add_ons (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    name TEXT NOT NULL,
    -- The approved version that people get, and the first that had its terms. NULL if there is none.
    version BIGINT,
    terms_version BIGINT,
    is_withdrawn BIGINT NOT NULL,
    UNIQUE (partner_id, name)
);

CREATE TABLE add_on_versions (
    add_on_id BYTEA NOT NULL REFERENCES add_ons (id),
    version BIGINT NOT NULL,
    -- JSON.
    manifest TEXT NOT NULL,
    status TEXT NOT NULL,
    verdict TEXT,
    PRIMARY KEY (add_on_id, version)
);

CREATE TABLE add_on_ratings (
    add_on_id BYTEA NOT NULL REFERENCES add_ons (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    stars BIGINT NOT NULL CHECK (stars BETWEEN 1 AND 5),
    PRIMARY KEY (add_on_id, person_id)
) /* clustered */;

-- Searches that found nothing. The person is kept only so that each counts once.
CREATE TABLE add_on_requests (
    person_id BYTEA NOT NULL REFERENCES people (id),
    words TEXT NOT NULL,
    PRIMARY KEY (person_id, words)
) /* clustered */;

CREATE TABLE attachments (
    id BYTEA PRIMARY KEY,
    add_on_id BYTEA NOT NULL REFERENCES add_ons (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    device_id BYTEA NOT NULL REFERENCES devices (id),
    status TEXT NOT NULL,
    -- The terms that the person has agreed to, and the newest version that has been brought to them.
    terms_version BIGINT NOT NULL,
    told_version BIGINT NOT NULL,
    feed_cursor TEXT
);
CREATE INDEX attachments_person ON attachments (person_id);
CREATE INDEX attachments_add_on ON attachments (add_on_id, id);

CREATE TABLE feed_items (
    id BYTEA PRIMARY KEY,
    attachment_id BYTEA NOT NULL REFERENCES attachments (id),
    -- JSON.
    item TEXT NOT NULL,
    -- The value of the button that the person pressed.
    response TEXT,
    is_dismissed BIGINT NOT NULL
);
CREATE INDEX feed_items_attachment ON feed_items (attachment_id);
