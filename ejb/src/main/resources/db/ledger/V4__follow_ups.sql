-- Proof challenges that a catch-up ended, until an availability challenge has been opened in their place.
CREATE TABLE IF NOT EXISTS follow_up (
    challenge_id VARCHAR(64) PRIMARY KEY,
    slot_id      VARCHAR(68) NOT NULL,
    blobber_id   VARCHAR(64) NOT NULL,
    path_hash    VARCHAR(64) NOT NULL
);
