-- One row, so that all of the ledger's servers say the same of its backups.
CREATE TABLE IF NOT EXISTS backup_status (
    id          INTEGER PRIMARY KEY,
    status_json VARCHAR NOT NULL
);
