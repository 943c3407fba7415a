-- The owner's call to end the allocation, unless it has been taken back.
ALTER TABLE allocation ADD COLUMN IF NOT EXISTS cancellation_json VARCHAR;
