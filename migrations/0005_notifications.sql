CREATE TABLE notices (
    person_id BYTEA NOT NULL REFERENCES people (id),
    id BYTEA NOT NULL,
    topic TEXT NOT NULL,
    message TEXT NOT NULL,
    path TEXT NOT NULL,
    unread BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (person_id, id)
);
CREATE INDEX notices_unread ON notices (person_id) WHERE unread = 1;

-- A missing row means the topic's default.
CREATE TABLE notice_choices (
    person_id BYTEA NOT NULL REFERENCES people (id),
    topic TEXT NOT NULL,
    delivery TEXT NOT NULL,
    PRIMARY KEY (person_id, topic)
);

CREATE TABLE mail (
    id BYTEA PRIMARY KEY,
    recipient TEXT NOT NULL,
    -- Set when its addressee moves to another address, so that closing their wallet still finds it.
    person_id BYTEA,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    -- Takes the place of a body that holds a code. Sealed with the key file.
    sealed_body BYTEA,
    state TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
