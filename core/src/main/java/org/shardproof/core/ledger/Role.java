package org.shardproof.core.ledger;

import java.util.Locale;

/** What a node does. */
public enum Role {
    LEDGER,
    BLOBBER,
    VALIDATOR;

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }
}
