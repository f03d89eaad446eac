-- How many more people may sign up by this link.
ALTER TABLE enrolments ADD COLUMN places BIGINT NOT NULL DEFAULT 1;
