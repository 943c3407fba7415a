-- Columns named *_json hold a message in its wire form; the others are there to be searched or changed.

CREATE SEQUENCE row_id START WITH 100 INCREMENT BY 100;

CREATE TABLE holding (
    allocation_id   VARCHAR(64) PRIMARY KEY,
    terms_json      VARCHAR NOT NULL,
    tree_id         VARCHAR(64) NOT NULL,
    latest_marker   BIGINT NOT NULL,
    redeemed_marker BIGINT NOT NULL,
    loss_found      BOOLEAN NOT NULL,
    held_slot       INTEGER NOT NULL,
    held_since      BIGINT NOT NULL,
    paid_until      BIGINT NOT NULL
);

CREATE TABLE marker (
    id              BIGINT PRIMARY KEY,
    allocation_id   VARCHAR(64) NOT NULL,
    marker_number   BIGINT NOT NULL,
    allocation_root VARCHAR(64) NOT NULL,
    signed_at       BIGINT NOT NULL,
    repair_id       VARCHAR(64) NOT NULL,
    seal            VARCHAR(64) NOT NULL,
    marker_json     VARCHAR NOT NULL,
    UNIQUE (allocation_id, marker_number)
);
CREATE INDEX marker_time ON marker (allocation_id, signed_at);

CREATE TABLE tree_ref (
    id            BIGINT PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    tree_id       VARCHAR(64) NOT NULL,
    lookup_hash   VARCHAR(64) NOT NULL,
    parent_hash   VARCHAR(64) NOT NULL,
    path_key      VARCHAR(8192) NOT NULL,
    path_level    INTEGER NOT NULL,
    object_type   VARCHAR(1) NOT NULL,
    updated_at    BIGINT NOT NULL,
    shard         VARCHAR(96) NOT NULL,
    thumbnail     VARCHAR(96) NOT NULL,
    phase         VARCHAR(16) NOT NULL,
    retired_by    BIGINT NOT NULL,
    ref_json      VARCHAR NOT NULL,
    details_json  VARCHAR NOT NULL
);
CREATE INDEX tree_ref_lookup ON tree_ref (tree_id, lookup_hash);
CREATE INDEX tree_ref_children ON tree_ref (tree_id, parent_hash, path_key);
CREATE INDEX tree_ref_path ON tree_ref (tree_id, path_key);
CREATE INDEX tree_ref_phase ON tree_ref (tree_id, phase);
CREATE INDEX tree_ref_shard ON tree_ref (allocation_id, shard);
CREATE INDEX tree_ref_thumbnail ON tree_ref (allocation_id, thumbnail);

CREATE TABLE open_connection (
    id            VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    connection_id VARCHAR(128) NOT NULL,
    opened_at     BIGINT NOT NULL
);

CREATE TABLE recorded_version (
    id             VARCHAR(96) PRIMARY KEY,
    allocation_id  VARCHAR(64) NOT NULL,
    version_number BIGINT NOT NULL,
    dated          BIGINT NOT NULL,
    chars          INTEGER NOT NULL,
    version_json   VARCHAR NOT NULL
);
CREATE INDEX recorded_version_next ON recorded_version (allocation_id, version_number);
CREATE INDEX recorded_version_latest ON recorded_version (allocation_id DESC, version_number DESC);
CREATE INDEX recorded_version_dated ON recorded_version (allocation_id, dated);

CREATE TABLE share (
    id            VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    path_hash     VARCHAR(64) NOT NULL,
    client_id     VARCHAR(64) NOT NULL,
    share_json    VARCHAR NOT NULL
);
CREATE INDEX share_subject ON share (allocation_id, path_hash, client_id);

CREATE TABLE read_total (
    id          VARCHAR(64) PRIMARY KEY,
    redeemed    BOOLEAN NOT NULL,
    marker_json VARCHAR NOT NULL
);
CREATE INDEX read_total_queue ON read_total (redeemed, id);

CREATE TABLE read_credit (
    id         VARCHAR(64) PRIMARY KEY,
    blocks     BIGINT NOT NULL,
    changed_at BIGINT NOT NULL
);

CREATE TABLE settings (
    id  VARCHAR(64) PRIMARY KEY,
    url VARCHAR(512) NOT NULL
);

CREATE TABLE answer (
    challenge_id  VARCHAR(64) PRIMARY KEY,
    created_round BIGINT NOT NULL,
    received_at   BIGINT NOT NULL,
    started_at    BIGINT NOT NULL,
    proved_at     BIGINT NOT NULL,
    validated_at  BIGINT NOT NULL,
    submitted_at  BIGINT NOT NULL,
    closed_at     BIGINT NOT NULL,
    majority      VARCHAR(16),
    outcome       VARCHAR(32),
    response_json VARCHAR NOT NULL
);
CREATE INDEX answer_outcome ON answer (outcome);
CREATE INDEX answer_latest ON answer (created_round DESC);

CREATE TABLE rebuild (
    repair_id     VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    execution_id  BIGINT NOT NULL,
    started_at    BIGINT NOT NULL,
    attempts      INTEGER NOT NULL,
    closed        BOOLEAN NOT NULL,
    shards        BIGINT NOT NULL,
    bytes         BIGINT NOT NULL,
    error         VARCHAR NOT NULL,
    succeeded BOOLEAN NOT NULL,
    own_failures INTEGER NOT NULL,
    fruitless INTEGER NOT NULL,
    bad_sources   VARCHAR NOT NULL,
    passed_over   VARCHAR NOT NULL
);

CREATE TABLE disk (
    node_id VARCHAR(64) PRIMARY KEY,
    disk_id VARCHAR(64) NOT NULL
);

CREATE TABLE scrub (
    id            VARCHAR(64) PRIMARY KEY,
    started_at    BIGINT NOT NULL,
    allocation_id VARCHAR(64) NOT NULL,
    last_path     VARCHAR NOT NULL,
    report_json   VARCHAR NOT NULL
);
