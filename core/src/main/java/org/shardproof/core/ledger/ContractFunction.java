package org.shardproof.core.ledger;

import java.util.Arrays;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The functions of the storage contract. The lower-case name is the one on the wire. */
public enum ContractFunction {
    ADD_BLOBBER,
    UPDATE_BLOBBER_SETTINGS,
    ADD_VALIDATOR,
    BLOBBER_HEALTH_CHECK,
    VALIDATOR_HEALTH_CHECK,
    GO_OFFLINE,
    NEW_ALLOCATION_REQUEST,
    COMMIT_OBJECTS,
    ROLLBACK_OBJECTS,
    ADD_SHARE,
    REVOKE_SHARE,
    READ_REDEEM,
    COMMIT_CONNECTION,
    GENERATE_CHALLENGE,
    CHALLENGE_RESPONSE,
    REPAIR_MARKER;

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static ContractFunction fromWire(String name) {
        return Arrays.stream(values())
                .filter(function -> function.wire().equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the contract has no such function"));
    }
}
