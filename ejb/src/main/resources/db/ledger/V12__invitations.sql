-- An invitation's id is the hash of its token's secret. This can run again after a crash.

CREATE TABLE IF NOT EXISTS invitation (
    id              VARCHAR(64) PRIMARY KEY,
    created         BIGINT NOT NULL,
    invitation_json VARCHAR NOT NULL
);
