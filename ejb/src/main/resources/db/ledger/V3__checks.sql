-- What the ledger has seen for itself. Each statement can run again after a crash.
ALTER TABLE node ADD COLUMN IF NOT EXISTS checked_at BIGINT DEFAULT 0 NOT NULL;

CREATE TABLE IF NOT EXISTS survey (
    allocation_id VARCHAR(64) PRIMARY KEY,
    survey_json   VARCHAR NOT NULL
);

CREATE TABLE IF NOT EXISTS repair_progress (
    slot_id        VARCHAR(68) PRIMARY KEY,
    repair_id      VARCHAR(64) NOT NULL,
    asked_round    BIGINT NOT NULL,
    advanced_round BIGINT NOT NULL,
    bytes          BIGINT NOT NULL,
    least_left     BIGINT NOT NULL,
    setbacks       INTEGER NOT NULL,
    steady         BOOLEAN NOT NULL
);
