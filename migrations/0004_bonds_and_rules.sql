CREATE TABLE bonds (
    id BYTEA PRIMARY KEY,
    status TEXT NOT NULL,
    -- The invited side is NULL until it answers.
    grantor_id BYTEA REFERENCES people (id),
    member_id BYTEA REFERENCES people (id),
    invited_by TEXT NOT NULL,
    invitee_name TEXT NOT NULL,
    -- An invitation has one of these two.
    invitee_email TEXT,
    token_hash BYTEA UNIQUE,
    -- JSON, these three.
    granted TEXT NOT NULL,
    proposed TEXT,
    starting_rules TEXT NOT NULL,
    -- Consent quotes this, so that nobody accepts terms that changed after they read them.
    revision BIGINT NOT NULL,
    pin_hash TEXT,
    invitation_expires_at BIGINT NOT NULL,
    began_at BIGINT,
    ended_at BIGINT
);
CREATE INDEX bonds_grantor ON bonds (grantor_id, status);
CREATE INDEX bonds_member ON bonds (member_id, status);
CREATE INDEX bonds_invitee ON bonds (invitee_email) WHERE invitee_email IS NOT NULL;

CREATE TABLE rules (
    -- The spender, or else the device: what is locked while this rule is checked or changed.
    subject BYTEA NOT NULL,
    id BYTEA NOT NULL UNIQUE,
    owner_id BYTEA NOT NULL REFERENCES people (id),
    -- The bond or connection that this rule ends with.
    source BYTEA,
    origin TEXT NOT NULL,
    spender_id BYTEA,
    device_id BYTEA,
    lender_id BYTEA,
    merchant_id BYTEA,
    -- JSON.
    terms TEXT NOT NULL,
    zone TEXT NOT NULL,
    counts_from BIGINT NOT NULL,
    -- The limit's running total. Only the current window matters, so only it is kept.
    window_start BIGINT,
    window_end BIGINT,
    used_amount BIGINT NOT NULL CHECK (used_amount >= 0),
    used_count BIGINT NOT NULL CHECK (used_count >= 0),
    PRIMARY KEY (subject, id)
) /* clustered */;
CREATE INDEX rules_owner ON rules (owner_id);

-- "Allow it once": one owner's rules stand aside for the next matching payment.
CREATE TABLE waivers (
    payer_id BYTEA NOT NULL REFERENCES people (id),
    id BYTEA NOT NULL,
    owner_id BYTEA NOT NULL REFERENCES people (id),
    payee BYTEA NOT NULL,
    amount BIGINT NOT NULL,
    currency TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (payer_id, id)
);

CREATE TABLE approvals (
    id BYTEA PRIMARY KEY,
    question TEXT NOT NULL,
    -- A payment, a bond, a subscription or a proposed change.
    subject BYTEA NOT NULL,
    -- A merchant's request, in the words that the person answers.
    wording TEXT,
    asker_id BYTEA NOT NULL REFERENCES people (id),
    approver_id BYTEA NOT NULL REFERENCES people (id),
    state TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    deadline BIGINT NOT NULL
);
CREATE INDEX approvals_subject ON approvals (subject);
CREATE INDEX approvals_approver ON approvals (approver_id, id);
CREATE INDEX approvals_waiting_on ON approvals (approver_id) WHERE state = 'waiting';
CREATE INDEX approvals_waiting_for ON approvals (asker_id) WHERE state = 'waiting';

CREATE TABLE allowances (
    id BYTEA PRIMARY KEY,
    bond_id BYTEA NOT NULL REFERENCES bonds (id),
    parent_id BYTEA NOT NULL REFERENCES people (id),
    name TEXT NOT NULL,
    from_device_id BYTEA NOT NULL REFERENCES devices (id),
    to_device_id BYTEA NOT NULL REFERENCES devices (id),
    amount BIGINT NOT NULL CHECK (amount > 0),
    currency TEXT NOT NULL,
    -- JSON.
    cadence TEXT NOT NULL,
    next_at BIGINT NOT NULL
);
CREATE INDEX allowances_bond ON allowances (bond_id);
