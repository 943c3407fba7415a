package org.shardproof.core.ledger;

import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** What a node does. */
public enum Role {
    LEDGER,
    BLOBBER,
    VALIDATOR;

    /** Züs's number for a blobber or a validator. */
    public int providerType() {
        return this == BLOBBER ? 3 : 4;
    }

    public static Role ofProviderType(int type) {
        ShardproofException.require(
                type == 3 || type == 4,
                ErrorCode.INVALID_PARAMETERS,
                "provider_type is 3 for a blobber and 4 for a validator");
        return type == 3 ? BLOBBER : VALIDATOR;
    }

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }
}
