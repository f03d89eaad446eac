CREATE TABLE partners (
    id BYTEA PRIMARY KEY,
    name TEXT NOT NULL,
    mcc TEXT NOT NULL,
    country TEXT NOT NULL,
    channel TEXT NOT NULL,
    status TEXT NOT NULL,
    -- JSON: the permissions that it applied for, or was approved for.
    permissions TEXT NOT NULL,
    fee_basis_points BIGINT NOT NULL,
    -- What it wrote in its application, and what the operator answered.
    pitch TEXT NOT NULL,
    verdict TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE api_keys (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    label TEXT NOT NULL,
    token_hash BYTEA NOT NULL UNIQUE,
    hint TEXT NOT NULL,
    -- NULL follows the server's setting.
    requests_per_minute BIGINT,
    created_at BIGINT NOT NULL,
    -- In the future while a rotated key overlaps with its successor.
    revoked_at BIGINT
);
CREATE INDEX api_keys_partner ON api_keys (partner_id);

CREATE TABLE people (
    id BYTEA PRIMARY KEY,
    role TEXT NOT NULL,
    -- An e-mail address, or a child's username. NULL for a sandbox customer, who cannot sign in.
    login TEXT UNIQUE,
    password_hash TEXT,
    partner_id BYTEA REFERENCES partners (id),
    team_role TEXT,
    admin_role TEXT,
    standing TEXT NOT NULL,
    email_verified BIGINT NOT NULL,
    -- The parent who made this wallet and may reset its password.
    created_by BYTEA REFERENCES people (id),
    name TEXT NOT NULL,
    -- Lower-cased by the service, because the two databases disagree beyond ASCII.
    search_text TEXT NOT NULL,
    zone TEXT NOT NULL,
    locale TEXT NOT NULL,
    currency TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE INDEX people_partner ON people (partner_id) WHERE partner_id IS NOT NULL;

CREATE TABLE sessions (
    token_hash BYTEA PRIMARY KEY,
    id BYTEA NOT NULL,
    person_id BYTEA NOT NULL REFERENCES people (id),
    browser TEXT NOT NULL,
    address TEXT NOT NULL,
    -- Until when this counts as a browser that the person has not used before.
    new_until BIGINT NOT NULL,
    -- When the person last proved who they are in it.
    confirmed_at BIGINT NOT NULL,
    used_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sessions_person ON sessions (person_id);

-- One-time links that create an account.
CREATE TABLE enrolments (
    token_hash BYTEA PRIMARY KEY,
    role TEXT NOT NULL,
    partner_id BYTEA REFERENCES partners (id),
    team_role TEXT,
    admin_role TEXT,
    -- Who made the link. It ends when their role does.
    invited_by BYTEA,
    expires_at BIGINT NOT NULL
);

CREATE TABLE addresses (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    label TEXT NOT NULL,
    recipient TEXT NOT NULL,
    street TEXT NOT NULL,
    city TEXT NOT NULL,
    region TEXT NOT NULL,
    postal_code TEXT NOT NULL,
    country TEXT NOT NULL
);
CREATE INDEX addresses_person ON addresses (person_id);

CREATE TABLE preferences (
    person_id BYTEA PRIMARY KEY REFERENCES people (id),
    sizes TEXT NOT NULL,
    allergies TEXT NOT NULL
);
