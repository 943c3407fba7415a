-- Each allocation's audit trail, which is never pruned. Each statement can run again after a crash.

-- The id is the allocation's, a colon, and the month, such as 2026-12.
CREATE TABLE IF NOT EXISTS trail_month (
    id          VARCHAR(72) PRIMARY KEY,
    totals_json VARCHAR NOT NULL
);

-- One that still lasts has ended at 0.
CREATE TABLE IF NOT EXISTS incident (
    id            VARCHAR(128) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    slot_id       VARCHAR(68) NOT NULL,
    detected      BIGINT NOT NULL,
    ended         BIGINT NOT NULL,
    damage        BOOLEAN NOT NULL,
    rebuilds      BIGINT NOT NULL,
    incident_json VARCHAR NOT NULL
);
CREATE INDEX IF NOT EXISTS incident_open ON incident (ended, slot_id);
CREATE INDEX IF NOT EXISTS incident_allocation ON incident (allocation_id, detected);
