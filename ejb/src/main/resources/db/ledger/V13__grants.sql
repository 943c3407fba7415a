-- What the operator has given each wallet. This can run again after a crash.
CREATE TABLE IF NOT EXISTS wallet_grant (
    id       VARCHAR(64) PRIMARY KEY,
    room     BIGINT NOT NULL,
    by_token BIGINT NOT NULL,
    issued   BIGINT NOT NULL
);

-- Owners from before count as funded by the operator, so a token does not cap them.
INSERT INTO wallet_grant (id, room, by_token, issued)
SELECT DISTINCT owner_id, 0, 0, 1 FROM allocation WHERE owner_id NOT IN (SELECT id FROM wallet_grant);
