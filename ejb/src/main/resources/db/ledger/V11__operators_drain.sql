-- Apart from the delegate wallet's own drain, so that neither can end the other's.
ALTER TABLE node ADD COLUMN IF NOT EXISTS drained_by_operator BOOLEAN DEFAULT FALSE NOT NULL;
