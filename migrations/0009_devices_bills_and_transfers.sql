-- JSON. NULL is a prepaid account.
ALTER TABLE devices ADD COLUMN backing TEXT;
UPDATE devices SET backing = '"card"' WHERE card IS NOT NULL;
ALTER TABLE devices ADD COLUMN is_default BIGINT NOT NULL DEFAULT 0;
-- Lets a payment skip looking for top-ups.
ALTER TABLE devices ADD COLUMN has_top_ups BIGINT NOT NULL DEFAULT 0;
ALTER TABLE devices ADD COLUMN picture_id BYTEA;

ALTER TABLE people ADD COLUMN handle TEXT;
CREATE UNIQUE INDEX people_handle ON people (handle) WHERE handle IS NOT NULL;

-- JSON: what it is for, if more than a purchase or a plain transfer.
ALTER TABLE payments ADD COLUMN purpose TEXT;
-- Only a transfer under the operator's tariff has one, even if it is zero.
ALTER TABLE payments ADD COLUMN fee BIGINT;
ALTER TABLE payments ADD COLUMN own_note TEXT;
-- The devices to try if a card's bank refuses.
ALTER TABLE payments ADD COLUMN backups TEXT;
ALTER TABLE payments ADD COLUMN awaits_bank BIGINT NOT NULL DEFAULT 0;
-- When a transfer reached its recipient, which can be long after it was sent.
ALTER TABLE payments ADD COLUMN arrived_at BIGINT;
CREATE INDEX payments_arrived ON payments (recipient_id, arrived_at) WHERE arrived_at IS NOT NULL;

CREATE TABLE device_pictures (
    device_id BYTEA PRIMARY KEY REFERENCES devices (id),
    jpeg BYTEA NOT NULL
);

-- What is still owed for each purchase on a credit line. Together they are the line's debt.
CREATE TABLE credit_items (
    device_id BYTEA NOT NULL REFERENCES devices (id),
    payment_id BYTEA NOT NULL,
    owed BIGINT NOT NULL CHECK (owed > 0),
    due_on TEXT NOT NULL,
    PRIMARY KEY (device_id, payment_id)
);

CREATE TABLE card_setups (
    id BYTEA PRIMARY KEY,
    owner_id BYTEA NOT NULL REFERENCES people (id),
    currency TEXT NOT NULL,
    rail_id TEXT NOT NULL UNIQUE,
    -- Set once the card has been saved.
    device_id BYTEA
);

-- Removed cards that their rail has yet to be told to forget.
CREATE TABLE discarded_cards (
    device_id BYTEA PRIMARY KEY,
    token TEXT NOT NULL
);

CREATE TABLE card_charges (
    id BYTEA PRIMARY KEY,
    payment_id BYTEA NOT NULL,
    device_id BYTEA NOT NULL,
    owner_id BYTEA NOT NULL,
    rail TEXT NOT NULL,
    rail_id TEXT UNIQUE,
    state TEXT NOT NULL,
    taken BIGINT NOT NULL,
    given_back BIGINT NOT NULL,
    UNIQUE (payment_id, device_id)
);
CREATE INDEX card_charges_waiting ON card_charges (owner_id) WHERE state = 'needs_person';

CREATE TABLE tariffs (
    currency TEXT PRIMARY KEY,
    flat_fee BIGINT NOT NULL,
    fee_basis_points BIGINT NOT NULL,
    send_limit BIGINT,
    receive_limit BIGINT
);

CREATE TABLE payees (
    owner_id BYTEA NOT NULL REFERENCES people (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    nickname TEXT NOT NULL,
    PRIMARY KEY (owner_id, person_id),
    UNIQUE (owner_id, nickname)
);

-- Money on hold for whoever opens a link: someone with no wallet, or a gift card's recipient.
CREATE TABLE claims (
    payment_id BYTEA PRIMARY KEY,
    sender_id BYTEA NOT NULL REFERENCES people (id),
    email TEXT,
    token_hash BYTEA UNIQUE
);
CREATE INDEX claims_sender ON claims (sender_id);

CREATE TABLE money_requests (
    id BYTEA PRIMARY KEY,
    asker_id BYTEA NOT NULL REFERENCES people (id),
    payer_id BYTEA NOT NULL REFERENCES people (id),
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    note TEXT,
    status TEXT NOT NULL,
    -- The asker's payment, if this is a share of one.
    split_of BYTEA
);
CREATE INDEX money_requests_asker ON money_requests (asker_id, id);
CREATE INDEX money_requests_payer ON money_requests (payer_id, id);
CREATE INDEX money_requests_split ON money_requests (split_of) WHERE split_of IS NOT NULL;

CREATE TABLE bills (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    -- The merchant, or the first bill of a series entered by hand. Autopay is for one of these.
    biller BYTEA NOT NULL,
    -- A merchant's bill has the first two. One entered by hand may have the third.
    partner_id BYTEA REFERENCES partners (id),
    customer_id BYTEA,
    payee_id BYTEA REFERENCES people (id),
    name TEXT NOT NULL,
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    due_on TEXT NOT NULL,
    -- JSON, these two: how it recurs, and what the person has arranged.
    recurrence TEXT,
    plan TEXT NOT NULL,
    status TEXT NOT NULL,
    payment_id BYTEA
);
CREATE INDEX bills_person ON bills (person_id, id);
CREATE INDEX bills_open ON bills (person_id) WHERE status IN ('open', 'paying');
CREATE INDEX bills_partner ON bills (partner_id, id) WHERE partner_id IS NOT NULL;

CREATE TABLE autopays (
    person_id BYTEA NOT NULL REFERENCES people (id),
    biller BYTEA NOT NULL,
    name TEXT NOT NULL,
    device_id BYTEA NOT NULL REFERENCES devices (id),
    -- For a calendar month.
    cap BIGINT NOT NULL CHECK (cap > 0),
    currency TEXT NOT NULL,
    PRIMARY KEY (person_id, biller)
);

CREATE TABLE top_ups (
    id BYTEA PRIMARY KEY,
    owner_id BYTEA NOT NULL REFERENCES people (id),
    -- JSON, these two: the plan, and the payments that it made on the last day that it made any.
    plan TEXT NOT NULL,
    latest TEXT NOT NULL,
    -- When its schedule is next due.
    next_at BIGINT,
    -- What has happened since it last ran: the balance has fallen, and how many deposits have arrived.
    has_fallen BIGINT NOT NULL,
    deposits BIGINT NOT NULL
);
CREATE INDEX top_ups_owner ON top_ups (owner_id);
