-- Uploads, in parts small enough for one line of a backup.
CREATE TABLE file_parts (
    subject BYTEA NOT NULL,
    part BIGINT NOT NULL,
    person_id BYTEA NOT NULL REFERENCES people (id),
    size BIGINT NOT NULL,
    bytes BYTEA NOT NULL,
    PRIMARY KEY (subject, part)
);
CREATE INDEX file_parts_person ON file_parts (person_id, size);

CREATE TABLE imports (
    id BYTEA PRIMARY KEY,
    person_id BYTEA NOT NULL REFERENCES people (id),
    device_id BYTEA NOT NULL REFERENCES devices (id),
    file_name TEXT NOT NULL,
    status TEXT NOT NULL,
    -- JSON, these two.
    choices TEXT NOT NULL,
    left_out TEXT NOT NULL,
    total BIGINT NOT NULL,
    handled BIGINT NOT NULL,
    added BIGINT NOT NULL
);
CREATE INDEX imports_person ON imports (person_id, id);
CREATE INDEX imports_previews ON imports (id) WHERE status = 'preview';

-- What the last import into an account was told.
CREATE TABLE import_choices (
    device_id BYTEA PRIMARY KEY REFERENCES devices (id),
    person_id BYTEA NOT NULL REFERENCES people (id),
    choices TEXT NOT NULL
);

-- An id here is dated by its row's day, so that rows sort among payments.
CREATE TABLE statement_rows (
    person_id BYTEA NOT NULL,
    id BYTEA NOT NULL,
    device_id BYTEA NOT NULL,
    import_id BYTEA NOT NULL,
    day TEXT NOT NULL,
    amount BIGINT NOT NULL,
    currency TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    merchant TEXT NOT NULL,
    guess TEXT,
    PRIMARY KEY (person_id, id)
) /* clustered */;

-- A later import had this row too, so it stays if the first is undone.
CREATE TABLE repeated_rows (
    person_id BYTEA NOT NULL,
    row_id BYTEA NOT NULL,
    import_id BYTEA NOT NULL,
    PRIMARY KEY (person_id, row_id, import_id)
) /* clustered */;

CREATE TABLE receipts (
    id BYTEA PRIMARY KEY,
    -- Nobody's, until a merchant's code for it is scanned.
    person_id BYTEA REFERENCES people (id),
    -- The merchant that issued it, if one did.
    partner_id BYTEA REFERENCES partners (id),
    -- Its payment or statement row. Without one, an id that is dated by its day.
    subject BYTEA NOT NULL,
    status TEXT NOT NULL,
    -- JSON, these two.
    contents TEXT NOT NULL,
    keeping TEXT NOT NULL,
    file_kind TEXT,
    source_text TEXT,
    revision BIGINT NOT NULL
);
CREATE INDEX receipts_person ON receipts (person_id, subject);
CREATE INDEX receipts_unclaimed ON receipts (id) WHERE person_id IS NULL;

CREATE TABLE sold_products (
    partner_id BYTEA NOT NULL,
    code TEXT NOT NULL,
    receipt_id BYTEA NOT NULL,
    PRIMARY KEY (partner_id, code, receipt_id)
) /* clustered */;
CREATE INDEX sold_products_receipt ON sold_products (receipt_id);

CREATE TABLE recalls (
    id BYTEA PRIMARY KEY,
    partner_id BYTEA NOT NULL REFERENCES partners (id),
    code TEXT NOT NULL,
    notice TEXT NOT NULL,
    -- The last receipt whose holder has been told.
    told_to BYTEA NOT NULL
);
CREATE INDEX recalls_product ON recalls (partner_id, code);

-- A receipt's line that another device has taken over, by the payment `move_id`.
CREATE TABLE reallocations (
    move_id BYTEA PRIMARY KEY,
    payment_id BYTEA NOT NULL,
    person_id BYTEA NOT NULL REFERENCES people (id),
    device_id BYTEA NOT NULL,
    receipt_id BYTEA NOT NULL,
    line BIGINT NOT NULL,
    item TEXT NOT NULL
);
CREATE INDEX reallocations_payment ON reallocations (payment_id);
CREATE INDEX reallocations_person ON reallocations (person_id, item);

-- In the next two, a subject is a payment, a statement row, or a receipt's own.
CREATE TABLE filings (
    person_id BYTEA NOT NULL REFERENCES people (id),
    subject BYTEA NOT NULL,
    label TEXT,
    note TEXT,
    PRIMARY KEY (person_id, subject)
);

CREATE TABLE item_marks (
    person_id BYTEA NOT NULL REFERENCES people (id),
    subject BYTEA NOT NULL,
    -- The line's name. Empty for a purchase that has no lines.
    item TEXT NOT NULL,
    is_favourite BIGINT NOT NULL,
    is_public BIGINT NOT NULL,
    hides_price BIGINT NOT NULL,
    hides_merchant BIGINT NOT NULL,
    PRIMARY KEY (person_id, subject, item)
);

CREATE TABLE filing_rules (
    person_id BYTEA NOT NULL REFERENCES people (id),
    merchant TEXT NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (person_id, merchant)
);

CREATE TABLE custom_labels (
    person_id BYTEA NOT NULL REFERENCES people (id),
    label TEXT NOT NULL,
    PRIMARY KEY (person_id, label)
);
