-- The owner's latest signed word that the notices up to some time are void.
ALTER TABLE allocation ADD COLUMN IF NOT EXISTS withdrawal_json VARCHAR;
