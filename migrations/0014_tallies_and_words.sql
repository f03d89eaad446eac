-- Sums for charts, by quarter-hour. An empty holder stands for everyone.
CREATE TABLE tallies (
    book TEXT NOT NULL,
    holder BYTEA NOT NULL,
    bucket BIGINT NOT NULL,
    currency TEXT NOT NULL,
    -- A kind of account, a status or a decline code, by the book.
    name TEXT NOT NULL,
    count BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (book, holder, bucket, currency, name)
) /* clustered */;

-- One transaction's changes to those, as JSON, until a job adds them in.
CREATE TABLE tallies_unfolded (
    id BYTEA PRIMARY KEY,
    changes TEXT NOT NULL
) /* clustered */;

INSERT INTO tallies
SELECT 'sales', merchant_id, created_at / 900000, currency, status, COUNT(*), SUM(captured - refunded)
FROM payments WHERE merchant_id IS NOT NULL GROUP BY 2, 3, 4, 5;

INSERT INTO tallies
SELECT 'declines', merchant_id, created_at / 900000, currency, decline_code, COUNT(*), 0
FROM payments WHERE merchant_id IS NOT NULL AND decline_code IS NOT NULL GROUP BY 2, 3, 4, 5;

-- The two databases share no way to write empty bytes, so these cut an id down to nothing.
INSERT INTO tallies
SELECT book, SUBSTR(holder, 1, 0), bucket, currency, name, SUM(count), SUM(amount) FROM tallies GROUP BY 1, 2, 3, 4, 5;

INSERT INTO tallies
SELECT 'ledger', SUBSTR(e.id, 1, 0), e.created_at / 900000, p.currency, p.kind, 0, SUM(p.amount)
FROM ledger_postings p JOIN ledger_entries e ON e.id = p.entry_id GROUP BY 2, 3, 4, 5;

-- With the amount, a device's chart reads only this.
DROP INDEX ledger_postings_device;
CREATE INDEX ledger_postings_device ON ledger_postings (holder, entry_id, kind, amount) WHERE kind IN ('available', 'held', 'card');

-- The different words in a run of one payer's payments, so that a search can pass over the run.
CREATE TABLE payment_words (
    payer_id BYTEA NOT NULL,
    first_id BYTEA NOT NULL,
    last_id BYTEA NOT NULL,
    words TEXT NOT NULL,
    PRIMARY KEY (payer_id, last_id)
) /* clustered */;
