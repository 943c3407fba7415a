-- Columns named *_json hold a message in its wire form; the others are there to be searched or changed.

CREATE TABLE chain_round (
    round_number BIGINT PRIMARY KEY,
    header_json  VARCHAR NOT NULL
);

CREATE TABLE chain_transaction (
    hash             VARCHAR(64) PRIMARY KEY,
    client_id        VARCHAR(64) NOT NULL,
    nonce            BIGINT NOT NULL,
    accepted_round   BIGINT NOT NULL,
    status           INTEGER NOT NULL,
    round_number     BIGINT NOT NULL,
    round_position   INTEGER NOT NULL,
    output           VARCHAR NOT NULL,
    output_hash      VARCHAR(64) NOT NULL,
    withheld_hash    VARCHAR(64) NOT NULL,
    chars            INTEGER NOT NULL,
    transaction_json VARCHAR NOT NULL,
    UNIQUE (client_id, nonce)
);
-- A pending transaction is in round 0.
CREATE INDEX chain_transaction_round ON chain_transaction (round_number);

CREATE TABLE book_entry (
    id         VARCHAR(65) PRIMARY KEY,
    entry_json VARCHAR NOT NULL
);

CREATE TABLE checkpoint_page (
    id           VARCHAR(96) PRIMARY KEY,
    round_number BIGINT NOT NULL,
    page_json    VARCHAR NOT NULL
);
CREATE INDEX checkpoint_page_round ON checkpoint_page (round_number);

CREATE TABLE node (
    id                VARCHAR(64) PRIMARY KEY,
    name              VARCHAR(63) NOT NULL UNIQUE,
    role              VARCHAR(16) NOT NULL,
    url               VARCHAR(512) NOT NULL UNIQUE,
    failure_domain    VARCHAR(63) NOT NULL,
    healthy_since     BIGINT NOT NULL,
    healthy_until     BIGINT NOT NULL,
    last_health_check BIGINT NOT NULL,
    seen_online       BOOLEAN NOT NULL,
    absconding        BOOLEAN NOT NULL,
    excused_until     BIGINT NOT NULL,
    unresponsive      BOOLEAN NOT NULL,
    disk_away         BOOLEAN NOT NULL,
    draining          BOOLEAN NOT NULL,
    removed           BOOLEAN NOT NULL,
    failed_samples    BIGINT NOT NULL,
    events            BIGINT NOT NULL
);

CREATE TABLE node_event (
    id           VARCHAR(96) PRIMARY KEY,
    node_id      VARCHAR(64) NOT NULL,
    event_number BIGINT NOT NULL,
    event_json   VARCHAR NOT NULL
);
CREATE INDEX node_event_node ON node_event (node_id, event_number);

CREATE TABLE sample (
    id          VARCHAR(68) PRIMARY KEY,
    blobber_id  VARCHAR(64) NOT NULL,
    stage       VARCHAR(16) NOT NULL,
    stage_round BIGINT NOT NULL,
    sample_json VARCHAR,
    task_json   VARCHAR,
    covered_up BOOLEAN NOT NULL,
    stalled BOOLEAN NOT NULL
);

CREATE TABLE allocation (
    id              VARCHAR(64) PRIMARY KEY,
    owner_id        VARCHAR(64) NOT NULL,
    owner_key       VARCHAR(128) NOT NULL,
    data_shards     INTEGER NOT NULL,
    parity_shards   INTEGER NOT NULL,
    size            BIGINT NOT NULL,
    largest_size    BIGINT NOT NULL,
    start_time      BIGINT NOT NULL,
    created_round   BIGINT NOT NULL,
    signed_requests BOOLEAN NOT NULL,
    has_primary     BOOLEAN NOT NULL,
    file_options INTEGER NOT NULL,
    request_json VARCHAR NOT NULL,
    content_version BIGINT NOT NULL,
    version_json    VARCHAR NOT NULL,
    version_dated   BIGINT NOT NULL,
    previous_json   VARCHAR,
    state           VARCHAR(16) NOT NULL,
    review_at       BIGINT NOT NULL,
    clearing        BOOLEAN NOT NULL
);
CREATE INDEX allocation_review ON allocation (review_at);
CREATE INDEX allocation_state ON allocation (state, review_at);
CREATE INDEX allocation_clearing ON allocation (clearing);
CREATE INDEX allocation_owner ON allocation (owner_id);

CREATE TABLE slot (
    id               VARCHAR(68) PRIMARY KEY,
    allocation_id    VARCHAR(64) NOT NULL REFERENCES allocation (id),
    slot_index       INTEGER NOT NULL,
    blobber_id       VARCHAR(64) NOT NULL REFERENCES node (id),
    held_since       BIGINT NOT NULL,
    used             BIGINT NOT NULL,
    recorded         BOOLEAN NOT NULL,
    marker_json      VARCHAR,
    marker_repair_id VARCHAR(64) NOT NULL,
    held_version     BIGINT NOT NULL,
    sealed_version   BIGINT NOT NULL,
    behind           BOOLEAN NOT NULL,
    unsealed_since   BIGINT NOT NULL,
    damage           VARCHAR(32),
    unverified       BOOLEAN NOT NULL,
    unanswered       INTEGER NOT NULL,
    order_json       VARCHAR,
    countersigned_in BIGINT NOT NULL,
    closed           BOOLEAN NOT NULL,
    rebuilds         BIGINT NOT NULL,
    seal             VARCHAR(64) NOT NULL,
    previous_seal    VARCHAR(64) NOT NULL,
    trouble_json     VARCHAR,
    UNIQUE (allocation_id, blobber_id)
);

CREATE TABLE object_record (
    lookup_hash   VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    parent_hash   VARCHAR(64) NOT NULL,
    object_type   VARCHAR(1) NOT NULL,
    name          VARCHAR(255) NOT NULL,
    blocks        BIGINT NOT NULL,
    whole_blocks  BIGINT NOT NULL,
    bytes         BIGINT NOT NULL,
    whole_bytes   BIGINT NOT NULL,
    version       BIGINT NOT NULL,
    record_json   VARCHAR NOT NULL
);
CREATE INDEX object_record_children ON object_record (allocation_id, parent_hash, lookup_hash);
CREATE INDEX object_record_files ON object_record (allocation_id, object_type, lookup_hash);

CREATE TABLE object_undo (
    lookup_hash   VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    record_json   VARCHAR
);
CREATE INDEX object_undo_allocation ON object_undo (allocation_id);

CREATE TABLE recorded_version (
    id             VARCHAR(96) PRIMARY KEY,
    allocation_id  VARCHAR(64) NOT NULL,
    version_number BIGINT NOT NULL,
    dated          BIGINT NOT NULL,
    chars          INTEGER NOT NULL,
    version_json   VARCHAR NOT NULL
);
CREATE INDEX recorded_version_next ON recorded_version (allocation_id, version_number);
CREATE INDEX recorded_version_dated ON recorded_version (dated);

CREATE TABLE awaited_version (
    allocation_id  VARCHAR(64) PRIMARY KEY,
    owner_id       VARCHAR(64) NOT NULL,
    version_number BIGINT NOT NULL
);

CREATE TABLE share (
    id            VARCHAR(64) PRIMARY KEY,
    allocation_id VARCHAR(64) NOT NULL,
    path_hash     VARCHAR(64) NOT NULL,
    client_id     VARCHAR(64) NOT NULL,
    share_json    VARCHAR NOT NULL
);
CREATE INDEX share_subject ON share (allocation_id, path_hash, client_id);

CREATE TABLE read_marker (
    id          VARCHAR(64) PRIMARY KEY,
    marker_json VARCHAR NOT NULL
);

CREATE TABLE challenge (
    id             VARCHAR(64) PRIMARY KEY,
    slot_id        VARCHAR(68) NOT NULL,
    blobber_id     VARCHAR(64) NOT NULL,
    allocation_id  VARCHAR(64) NOT NULL,
    created_round  BIGINT NOT NULL,
    read_rounds    BIGINT NOT NULL,
    due_round      BIGINT NOT NULL,
    settled_round  BIGINT NOT NULL,
    outcome        VARCHAR(32),
    challenge_json VARCHAR NOT NULL,
    payout_json VARCHAR,
    tickets_json VARCHAR NOT NULL
);
-- An open challenge is settled in round 0.
CREATE INDEX challenge_open ON challenge (settled_round, created_round);
CREATE INDEX challenge_latest ON challenge (created_round DESC);

CREATE TABLE availability (
    id             VARCHAR(64) PRIMARY KEY,
    slot_id        VARCHAR(68) NOT NULL,
    created_round  BIGINT NOT NULL,
    settled_round  BIGINT NOT NULL,
    object_version BIGINT NOT NULL,
    rebuilds       BIGINT NOT NULL,
    repeat_round   BIGINT NOT NULL,
    block_hash     VARCHAR(64) NOT NULL,
    challenge_json VARCHAR NOT NULL,
    ruling_json    VARCHAR
);
CREATE INDEX availability_open ON availability (settled_round, created_round);
CREATE INDEX availability_latest ON availability (created_round DESC);
CREATE INDEX availability_repeat ON availability (repeat_round);

CREATE TABLE repair (
    id             VARCHAR(64) PRIMARY KEY,
    allocation_id  VARCHAR(64) NOT NULL,
    slot_id        VARCHAR(68) NOT NULL,
    target_id      VARCHAR(64) NOT NULL,
    state          VARCHAR(16) NOT NULL,
    opened_round   BIGINT NOT NULL,
    closed_round   BIGINT NOT NULL,
    order_json     VARCHAR NOT NULL,
    marker_json    VARCHAR,
    marker_version BIGINT NOT NULL,
    gaps_json      VARCHAR NOT NULL,
    seal           VARCHAR(64) NOT NULL
);
CREATE INDEX repair_state ON repair (state, target_id);
CREATE INDEX repair_allocation ON repair (allocation_id, opened_round);
CREATE INDEX repair_slot ON repair (slot_id, opened_round);
