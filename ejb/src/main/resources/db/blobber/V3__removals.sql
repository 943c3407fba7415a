-- What the blobber has seen of the end of a slot. A time of 0 stands for never.
CREATE TABLE IF NOT EXISTS removal (
    allocation_id VARCHAR(64) PRIMARY KEY,
    cancelled_at  BIGINT NOT NULL,
    taken_back    BOOLEAN NOT NULL,
    trashed_at    BIGINT NOT NULL
);
