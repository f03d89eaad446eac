CREATE TABLE permissions (
    -- A person, or zero for the operator.
    owner BYTEA NOT NULL,
    permission TEXT NOT NULL,
    -- `everyone`, a category or a partner's id.
    audience TEXT NOT NULL,
    -- Empty for anywhere.
    context TEXT NOT NULL,
    level TEXT NOT NULL,
    locked BIGINT NOT NULL,
    PRIMARY KEY (owner, audience, permission, context)
) /* clustered */;

-- A person's references.
CREATE TABLE nicknames (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    name TEXT NOT NULL,
    -- JSON.
    target TEXT NOT NULL
) /* clustered */;
CREATE INDEX nicknames_person ON nicknames (person_id);

-- What one partner holds: a nickname or a list, under an id that no other partner has.
CREATE TABLE shares (
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    item_id BYTEA NOT NULL,
    -- Handed over for a subscription alone.
    bill_only BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (customer_id, id)
) /* clustered */;
CREATE INDEX shares_item ON shares (item_id);

-- One row for each day on which a partner did a thing, so that polling cannot grow it without bound.
CREATE TABLE access_log (
    person_id BYTEA NOT NULL,
    partner_id BYTEA NOT NULL,
    day BIGINT NOT NULL,
    -- JSON.
    deed TEXT NOT NULL,
    times BIGINT NOT NULL,
    -- Made afresh each time, so it says when the latest was.
    id BYTEA NOT NULL,
    PRIMARY KEY (person_id, partner_id, day, deed)
);
CREATE INDEX access_log_order ON access_log (person_id, id);

CREATE TABLE profile_changes (
    id BYTEA PRIMARY KEY,
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    status TEXT NOT NULL,
    -- JSON. Kept only while the person has yet to answer.
    proposal TEXT
);
CREATE INDEX profile_changes_pending ON profile_changes (customer_id) WHERE status = 'pending';

CREATE TABLE entitlements (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    kind TEXT NOT NULL,
    title TEXT NOT NULL,
    -- NULL for any number.
    uses BIGINT,
    used BIGINT NOT NULL CHECK (uses IS NULL OR used <= uses),
    expires_at BIGINT
);
CREATE INDEX entitlements_person ON entitlements (person_id, id);

CREATE TABLE lists (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    name TEXT NOT NULL
);
CREATE INDEX lists_person ON lists (person_id);

CREATE TABLE list_items (
    id BYTEA PRIMARY KEY,
    list_id BYTEA NOT NULL REFERENCES lists (id),
    name TEXT NOT NULL,
    done BIGINT NOT NULL
);
CREATE INDEX list_items_list ON list_items (list_id);

CREATE TABLE subscriptions (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    customer_id BYTEA NOT NULL REFERENCES connections (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    reference_id BYTEA NOT NULL,
    -- JSON.
    plan TEXT NOT NULL,
    status TEXT NOT NULL,
    ended_because TEXT,
    -- Billing dates count from this, in this zone.
    began_at BIGINT NOT NULL,
    zone TEXT NOT NULL,
    -- The billing date that has yet to be paid, and when the job next has something to do.
    due_at BIGINT NOT NULL,
    next_at BIGINT NOT NULL,
    paid BIGINT NOT NULL,
    -- How many payments the person has agreed to in all. NULL for any number.
    agreed BIGINT,
    -- Whether they said yes to this very plan, rather than to the merchant billing them at all.
    plan_accepted BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    -- A payment that waits for approval.
    waiting_on BYTEA
);
CREATE INDEX subscriptions_person ON subscriptions (person_id);
CREATE INDEX subscriptions_partner ON subscriptions (partner_id, id);

CREATE TABLE checkouts (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    status TEXT NOT NULL,
    -- JSON, these two: what the merchant asks for, and the latest attempt to pay.
    request TEXT NOT NULL,
    attempt TEXT,
    expires_at BIGINT NOT NULL
);

-- A browser that has given an e-mail address at one checkout.
CREATE TABLE checkout_guests (
    token_hash BYTEA PRIMARY KEY,
    checkout_id BYTEA NOT NULL REFERENCES checkouts (id),
    email TEXT NOT NULL,
    -- NULL if the address has no wallet, which the browser must not learn.
    person_id BYTEA REFERENCES people (id),
    -- NULL once the code has been entered.
    code_hash BYTEA,
    expires_at BIGINT NOT NULL
);

CREATE TABLE disputes (
    id BYTEA PRIMARY KEY,
    payment_id BYTEA NOT NULL,
    person_id BYTEA NOT NULL REFERENCES people (id),
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    customer_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    -- What the payment's refunds must come to for this to be met.
    refund_target BIGINT NOT NULL,
    reason TEXT NOT NULL,
    reply TEXT,
    ruling TEXT,
    UNIQUE (payment_id, person_id, kind)
);
CREATE INDEX disputes_partner ON disputes (partner_id, id);
CREATE INDEX disputes_person ON disputes (person_id);
CREATE INDEX disputes_for_review ON disputes (id) WHERE kind = 'dispute' AND status IN ('open', 'contested');

-- A payout to a merchant, for the ledger entries from `first_entry` up to but not including `next_entry`.
CREATE TABLE settlements (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    currency TEXT NOT NULL,
    first_entry BYTEA NOT NULL,
    next_entry BYTEA NOT NULL,
    sales BIGINT NOT NULL,
    refunds BIGINT NOT NULL,
    fee_basis_points BIGINT NOT NULL,
    fees BIGINT NOT NULL,
    note TEXT NOT NULL,
    recorded_by BYTEA NOT NULL REFERENCES people (id),
    UNIQUE (partner_id, currency, first_entry)
);
