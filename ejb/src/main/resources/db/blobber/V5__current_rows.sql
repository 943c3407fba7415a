-- Each commit retires a row for every directory above its changes. Without these, the next has to read past them all until clean-up.
-- H2 commits each statement by itself, so they can be run again after a kill.
CREATE INDEX IF NOT EXISTS tree_ref_current ON tree_ref (tree_id, lookup_hash, retired_by);
CREATE INDEX IF NOT EXISTS tree_ref_current_children ON tree_ref (tree_id, parent_hash, retired_by, path_key);
DROP INDEX IF EXISTS tree_ref_lookup;
DROP INDEX IF EXISTS tree_ref_children;
