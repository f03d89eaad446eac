-- The tables that every payment writes have no foreign keys: on PostgreSQL each check would lock
-- the merchant's row. `billfold verify` checks the ledger against the payments instead.

CREATE TABLE ledger_entries (
    id BYTEA PRIMARY KEY,
    -- The payment or funding that caused it.
    subject BYTEA NOT NULL,
    created_at BIGINT NOT NULL
) /* clustered */;
CREATE INDEX ledger_entries_subject ON ledger_entries (subject);

CREATE TABLE ledger_postings (
    entry_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    holder BYTEA NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount <> 0),
    PRIMARY KEY (entry_id, kind, holder, currency)
) /* clustered */;
-- Shared accounts are left out: nothing reads their history one account at a time.
CREATE INDEX ledger_postings_device ON ledger_postings (holder, entry_id) WHERE kind IN ('available', 'held', 'card');

CREATE TABLE ledger_totals (
    holder BYTEA NOT NULL,
    kind TEXT NOT NULL,
    currency TEXT NOT NULL,
    balance BIGINT NOT NULL,
    -- The decision checks funds first; this is the second, independent check.
    minimum BIGINT CHECK (minimum IS NULL OR balance >= minimum),
    PRIMARY KEY (holder, kind, currency)
) /* clustered */;

-- Postings to shared accounts that a job has yet to add to their totals.
CREATE TABLE ledger_unfolded (
    entry_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    holder BYTEA NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (entry_id, kind, holder, currency)
) /* clustered */;

CREATE TABLE devices (
    id BYTEA PRIMARY KEY,
    owner_id BYTEA NOT NULL REFERENCES people (id),
    name TEXT NOT NULL,
    art TEXT NOT NULL,
    currency TEXT NOT NULL,
    frozen BIGINT NOT NULL,
    -- JSON: who restricted this money, and to what.
    restriction TEXT,
    -- An outside card has these two: JSON of what may be shown, and the rail's token.
    card TEXT,
    card_token TEXT,
    removed BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX devices_owner ON devices (owner_id);

-- Money entering or leaving a device other than by a payment.
CREATE TABLE fundings (
    id BYTEA PRIMARY KEY,
    device_id BYTEA NOT NULL REFERENCES devices (id),
    owner_id BYTEA NOT NULL REFERENCES people (id),
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    note TEXT NOT NULL,
    -- The rail's token for the card, never its number.
    card_token TEXT,
    recorded_by BYTEA REFERENCES people (id),
    -- The second admin, where one was needed.
    decided_by BYTEA REFERENCES people (id),
    created_at BIGINT NOT NULL
);
CREATE INDEX fundings_owner ON fundings (owner_id, id);
CREATE INDEX fundings_cash ON fundings (id) WHERE recorded_by IS NOT NULL;
CREATE INDEX fundings_proposed ON fundings (id) WHERE status = 'proposed';

CREATE TABLE connections (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    -- JSON, these three: the scopes that the person has answered, the mandate, and the date of the
    -- first charge under it, which its cycles count from.
    asked TEXT NOT NULL,
    mandate TEXT,
    billing_day TEXT,
    first_paid_at BIGINT,
    first_large_at BIGINT,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT,
    UNIQUE (person_id, partner_id)
);
CREATE INDEX connections_partner ON connections (partner_id, id);

CREATE TABLE payments (
    id BYTEA PRIMARY KEY,
    payer_id BYTEA NOT NULL,
    device_id BYTEA NOT NULL,
    device_owner_id BYTEA NOT NULL,
    status TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    captured BIGINT NOT NULL CHECK (captured BETWEEN 0 AND amount),
    refunded BIGINT NOT NULL CHECK (refunded BETWEEN 0 AND captured),
    capture TEXT NOT NULL,
    -- As it was at the time, like the name on a statement.
    payee_name TEXT NOT NULL,
    -- A purchase has these eight, but one made at a checkout may lack a reference.
    merchant_id BYTEA,
    customer_id BYTEA,
    reference_id BYTEA,
    mcc TEXT,
    country TEXT,
    channel TEXT,
    first_time BIGINT,
    attended BIGINT,
    checkout_id BYTEA,
    subscription_id BYTEA,
    -- A transfer has these two.
    recipient_id BYTEA,
    recipient_device_id BYTEA,
    description TEXT,
    -- JSON, these five.
    split TEXT,
    shipping TEXT,
    items TEXT NOT NULL,
    draws TEXT NOT NULL,
    reasons TEXT NOT NULL,
    decline_code TEXT,
    created_at BIGINT NOT NULL,
    expires_at BIGINT
);
CREATE INDEX payments_payer ON payments (payer_id, id);
CREATE INDEX payments_merchant ON payments (merchant_id, id) WHERE merchant_id IS NOT NULL;
CREATE INDEX payments_recipient ON payments (recipient_id, id) WHERE recipient_id IS NOT NULL;
CREATE INDEX payments_lender ON payments (device_owner_id, id) WHERE device_owner_id <> payer_id;
