-- What a ledger needs to take over allocations that it has no record of. Each statement can run again after a crash.

CREATE TABLE IF NOT EXISTS former_ledger (
    ledger_key  VARCHAR(128) PRIMARY KEY,
    allow_stale BOOLEAN NOT NULL
);

CREATE TABLE IF NOT EXISTS adoption (
    allocation_id VARCHAR(64) PRIMARY KEY,
    owner_id      VARCHAR(64) NOT NULL,
    heard_round   BIGINT NOT NULL,
    version_hash  VARCHAR(64) NOT NULL,
    copied        BOOLEAN NOT NULL,
    evidence_json VARCHAR NOT NULL
);
