-- What the blobber needs to apply a protection by itself. Times are by its own clock.
ALTER TABLE holding ADD COLUMN IF NOT EXISTS withdrawal_json VARCHAR;
ALTER TABLE holding ADD COLUMN IF NOT EXISTS committed_on BIGINT DEFAULT 0 NOT NULL;
ALTER TABLE holding ADD COLUMN IF NOT EXISTS current_at BIGINT DEFAULT 0 NOT NULL;

ALTER TABLE removal ADD COLUMN IF NOT EXISTS cancel_seen_at BIGINT DEFAULT 0 NOT NULL;
ALTER TABLE removal ADD COLUMN IF NOT EXISTS leftovers BOOLEAN DEFAULT FALSE NOT NULL;
