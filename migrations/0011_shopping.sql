ALTER TABLE lists ADD COLUMN kind TEXT NOT NULL DEFAULT 'shopping';
ALTER TABLE list_items ADD COLUMN quantity BIGINT NOT NULL DEFAULT 1;
ALTER TABLE list_items ADD COLUMN size TEXT;
ALTER TABLE list_items ADD COLUMN note TEXT;
ALTER TABLE list_items ADD COLUMN merchant TEXT;
ALTER TABLE list_items ADD COLUMN is_private BIGINT NOT NULL DEFAULT 0;
-- NULL for the list's owner.
ALTER TABLE list_items ADD COLUMN added_by BYTEA;

-- A row counts only while its bond is active.
CREATE TABLE list_members (
    list_id BYTEA NOT NULL REFERENCES lists (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    bond_id BYTEA NOT NULL,
    PRIMARY KEY (list_id, person_id)
);
CREATE INDEX list_members_person ON list_members (person_id);

CREATE TABLE suggestion_feedback (
    person_id BYTEA NOT NULL REFERENCES people (id),
    item TEXT NOT NULL,
    name TEXT NOT NULL,
    rating BIGINT NOT NULL,
    hidden_until TEXT,
    PRIMARY KEY (person_id, item)
);

CREATE TABLE favourites (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    kind TEXT NOT NULL,
    item TEXT NOT NULL,
    name TEXT NOT NULL,
    stars BIGINT,
    is_public BIGINT NOT NULL,
    UNIQUE (person_id, kind, item)
);

CREATE TABLE gift_addresses (
    person_id BYTEA PRIMARY KEY REFERENCES people (id),
    address_id BYTEA NOT NULL
);

-- Never shown to the recipient.
CREATE TABLE gift_claims (
    recipient_id BYTEA NOT NULL REFERENCES people (id),
    item TEXT NOT NULL,
    giver_id BYTEA NOT NULL REFERENCES people (id),
    order_id BYTEA,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (recipient_id, item)
);
CREATE INDEX gift_claims_order ON gift_claims (order_id) WHERE order_id IS NOT NULL;

CREATE TABLE stores (
    partner_id BYTEA PRIMARY KEY REFERENCES partners (id),
    currency TEXT NOT NULL,
    is_open BIGINT NOT NULL,
    blurb TEXT,
    -- NULL if it does not deliver.
    delivery_fee BIGINT,
    points_basis_points BIGINT NOT NULL
);

CREATE TABLE branches (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES stores (partner_id),
    -- JSON.
    details TEXT NOT NULL
);
CREATE INDEX branches_partner ON branches (partner_id);

CREATE TABLE products (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES stores (partner_id),
    code TEXT NOT NULL,
    name TEXT NOT NULL,
    search_text TEXT NOT NULL,
    price BIGINT NOT NULL CHECK (price > 0),
    currency TEXT NOT NULL,
    -- NULL if it is not counted.
    stock BIGINT CHECK (stock >= 0),
    aisle TEXT,
    keeps_days BIGINT,
    is_listed BIGINT NOT NULL,
    picture_id BYTEA,
    UNIQUE (code, partner_id)
);
CREATE INDEX products_partner ON products (partner_id, id);

CREATE TABLE product_pictures (
    product_id BYTEA PRIMARY KEY REFERENCES products (id),
    jpeg BYTEA NOT NULL
);

CREATE TABLE prices (
    product_id BYTEA NOT NULL,
    id BYTEA NOT NULL,
    price BIGINT NOT NULL,
    PRIMARY KEY (product_id, id)
) /* clustered */;

CREATE TABLE cart_lines (
    person_id BYTEA NOT NULL REFERENCES people (id),
    product_id BYTEA NOT NULL REFERENCES products (id),
    quantity BIGINT NOT NULL CHECK (quantity > 0),
    PRIMARY KEY (person_id, product_id)
);

CREATE TABLE orders (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    customer_id BYTEA NOT NULL,
    payment_id BYTEA NOT NULL UNIQUE,
    status TEXT NOT NULL,
    -- JSON, these six.
    origin TEXT NOT NULL,
    lines TEXT NOT NULL,
    tally TEXT NOT NULL,
    way TEXT NOT NULL,
    shipping TEXT,
    disclosed TEXT,
    gift_for BYTEA,
    -- What it has added to the customer's points so far, less what it took.
    points BIGINT NOT NULL,
    note TEXT
);
CREATE INDEX orders_partner ON orders (partner_id, id);
CREATE INDEX orders_open ON orders (partner_id, id) WHERE status IN ('placed', 'ready');
CREATE INDEX orders_person ON orders (person_id, id);

CREATE TABLE till_sales (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES stores (partner_id),
    -- JSON.
    lines TEXT NOT NULL,
    code BYTEA UNIQUE,
    order_id BYTEA
);
CREATE INDEX till_sales_partner ON till_sales (partner_id, id);

CREATE TABLE check_ins (
    person_id BYTEA PRIMARY KEY REFERENCES people (id),
    id BYTEA NOT NULL UNIQUE,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    list_id BYTEA,
    question TEXT,
    reply TEXT
);
CREATE INDEX check_ins_partner ON check_ins (partner_id, id);

CREATE TABLE offers (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES stores (partner_id),
    audience TEXT NOT NULL,
    -- JSON.
    terms TEXT NOT NULL,
    last_day TEXT NOT NULL,
    uses BIGINT,
    used BIGINT NOT NULL CHECK (used >= 0 AND (uses IS NULL OR used <= uses)),
    is_withdrawn BIGINT NOT NULL,
    -- How far through the store's subscribers a targeted offer has got.
    handed_to BYTEA NOT NULL
);
CREATE INDEX offers_partner ON offers (partner_id, id);
CREATE INDEX offers_current ON offers (audience, last_day);

CREATE TABLE offer_subscribers (
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    PRIMARY KEY (partner_id, person_id)
);
CREATE INDEX offer_subscribers_person ON offer_subscribers (person_id);

CREATE TABLE coupons (
    person_id BYTEA NOT NULL REFERENCES people (id),
    offer_id BYTEA NOT NULL REFERENCES offers (id),
    is_shown BIGINT NOT NULL,
    PRIMARY KEY (person_id, offer_id)
);

CREATE TABLE redemptions (
    person_id BYTEA NOT NULL REFERENCES people (id),
    offer_id BYTEA NOT NULL REFERENCES offers (id),
    order_id BYTEA NOT NULL,
    PRIMARY KEY (person_id, offer_id, order_id)
);

CREATE TABLE swaps (
    id BYTEA PRIMARY KEY,
    asker_id BYTEA NOT NULL REFERENCES people (id),
    other_id BYTEA NOT NULL REFERENCES people (id),
    gives BYTEA NOT NULL,
    gets BYTEA NOT NULL,
    UNIQUE (asker_id, other_id, gives, gets)
);
CREATE INDEX swaps_other ON swaps (other_id);

CREATE TABLE watches (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    product_id BYTEA NOT NULL REFERENCES products (id),
    partner_id BYTEA NOT NULL,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    price BIGINT NOT NULL CHECK (price > 0),
    currency TEXT NOT NULL,
    counter BIGINT,
    -- JSON. NULL if it only tells.
    purchase TEXT,
    ends_at BIGINT NOT NULL,
    order_id BYTEA
);
CREATE INDEX watches_person ON watches (person_id, id);
CREATE INDEX watches_open ON watches (partner_id, product_id) WHERE status = 'open';
CREATE INDEX watches_bids ON watches (partner_id, id) WHERE kind = 'bid';

CREATE TABLE public_links (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    token_hash BYTEA NOT NULL UNIQUE,
    -- NULL for the person's public purchases.
    list_id BYTEA REFERENCES lists (id)
);
CREATE INDEX public_links_person ON public_links (person_id);
