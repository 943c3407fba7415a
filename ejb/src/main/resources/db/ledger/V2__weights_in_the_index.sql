-- Has all that a draw reads on its way down a tree, so that it loads no whole row. Each statement can run again after a crash.
CREATE INDEX IF NOT EXISTS object_record_weights
    ON object_record (allocation_id, parent_hash, lookup_hash, object_type, name, blocks, whole_blocks, bytes, whole_bytes);
DROP INDEX IF EXISTS object_record_children;
