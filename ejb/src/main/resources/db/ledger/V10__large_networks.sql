-- What lets a round and the timers find their work without reading every row. Each statement can run again after a crash.

ALTER TABLE node ADD COLUMN IF NOT EXISTS steady_until BIGINT DEFAULT -1 NOT NULL;
ALTER TABLE node ADD COLUMN IF NOT EXISTS challenged_round BIGINT DEFAULT 0 NOT NULL;
ALTER TABLE node ADD COLUMN IF NOT EXISTS located_round BIGINT DEFAULT 0 NOT NULL;
UPDATE node SET steady_until = healthy_until WHERE seen_online AND NOT draining;
CREATE INDEX IF NOT EXISTS node_role ON node (role, id);
CREATE INDEX IF NOT EXISTS node_steady ON node (role, steady_until);
CREATE INDEX IF NOT EXISTS node_challenged ON node (role, challenged_round, id);
CREATE INDEX IF NOT EXISTS node_checked ON node (role, checked_at);
CREATE INDEX IF NOT EXISTS node_located ON node (located_round);

ALTER TABLE allocation ADD COLUMN IF NOT EXISTS can_roll_back BOOLEAN DEFAULT FALSE NOT NULL;
ALTER TABLE allocation ADD COLUMN IF NOT EXISTS changed BOOLEAN DEFAULT FALSE NOT NULL;
UPDATE allocation SET can_roll_back = TRUE WHERE previous_json IS NOT NULL;
CREATE INDEX IF NOT EXISTS allocation_rollback ON allocation (can_roll_back, version_dated);
CREATE INDEX IF NOT EXISTS allocation_changed ON allocation (changed);

ALTER TABLE slot ADD COLUMN IF NOT EXISTS confirmed_bytes BIGINT DEFAULT 0 NOT NULL;
ALTER TABLE slot ADD COLUMN IF NOT EXISTS troubled BOOLEAN DEFAULT FALSE NOT NULL;
ALTER TABLE slot ADD COLUMN IF NOT EXISTS changed BOOLEAN DEFAULT FALSE NOT NULL;
ALTER TABLE slot ADD COLUMN IF NOT EXISTS changed_round BIGINT DEFAULT 0 NOT NULL;
ALTER TABLE slot ADD COLUMN IF NOT EXISTS former_id VARCHAR(64) DEFAULT '' NOT NULL;
UPDATE slot SET confirmed_bytes = used WHERE recorded;
UPDATE slot SET troubled = TRUE WHERE recorded
    AND (damage IS NOT NULL OR behind OR unsealed_since > 0 OR order_json IS NOT NULL OR trouble_json IS NOT NULL);
CREATE INDEX IF NOT EXISTS slot_holder ON slot (blobber_id, changed_round);
CREATE INDEX IF NOT EXISTS slot_former ON slot (former_id, changed_round);
CREATE INDEX IF NOT EXISTS slot_troubled ON slot (troubled);
CREATE INDEX IF NOT EXISTS slot_changed ON slot (changed);
CREATE INDEX IF NOT EXISTS slot_unverified ON slot (unverified);

CREATE INDEX IF NOT EXISTS challenge_blobber ON challenge (settled_round, blobber_id, created_round);

ALTER TABLE sample ADD COLUMN IF NOT EXISTS more_json VARCHAR DEFAULT '[]' NOT NULL;
ALTER TABLE sample ADD COLUMN IF NOT EXISTS covered_round BIGINT;
CREATE INDEX IF NOT EXISTS sample_stage ON sample (stage, stage_round);
INSERT INTO sample (id, blobber_id, stage, stage_round, covered_up, stalled)
    SELECT id, id, 'WAITING', 0, FALSE, FALSE FROM node WHERE role = 'BLOBBER' AND id NOT IN (SELECT id FROM sample);
