-- What a reader needs while the ledger is away. Each statement can run again after a crash.

CREATE TABLE IF NOT EXISTS evidence (
    allocation_id VARCHAR(64) PRIMARY KEY,
    owner_id      VARCHAR(64) NOT NULL,
    evidence_json VARCHAR NOT NULL
);
CREATE INDEX IF NOT EXISTS evidence_owner ON evidence (owner_id);

CREATE TABLE IF NOT EXISTS object_record (
    lookup_hash   VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    parent_hash   VARCHAR(64) NOT NULL,
    object_type   VARCHAR(1) NOT NULL,
    name          VARCHAR(255) NOT NULL,
    blocks        BIGINT NOT NULL,
    whole_blocks  BIGINT NOT NULL,
    bytes         BIGINT NOT NULL,
    whole_bytes   BIGINT NOT NULL,
    version       BIGINT NOT NULL,
    record_json   VARCHAR NOT NULL
);
CREATE INDEX IF NOT EXISTS object_record_children ON object_record (allocation_id, parent_hash, lookup_hash);
CREATE INDEX IF NOT EXISTS object_record_files ON object_record (allocation_id, object_type, lookup_hash);

CREATE TABLE IF NOT EXISTS peers (
    node_id VARCHAR(64) PRIMARY KEY,
    urls    VARCHAR NOT NULL
);
