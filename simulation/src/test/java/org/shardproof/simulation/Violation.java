package org.shardproof.simulation;

import java.util.function.Supplier;

/** A promise that was broken. It is an error, so that no handler in the product takes it for a failure of its own. */
public final class Violation extends Error {
    private static final long serialVersionUID = 1;

    public enum Promise {
        NO_WRITE_IS_LOST,
        NO_WRONG_BYTES,
        NOTHING_PROTECTED_GOES,
        NO_HONEST_NODE_IS_SLASHED,
        CREDITS_ARE_CONSERVED,
        EVERYTHING_HEALS,
        HEALS_WHILE_WRITES_GO_ON
    }

    private final Promise promise;

    public Violation(Promise promise, String how) {
        super(promise + ": " + how);
        this.promise = promise;
    }

    public static void require(boolean kept, Promise promise, Supplier<String> how) {
        if (!kept) {
            throw new Violation(promise, how.get());
        }
    }

    public Promise promise() {
        return promise;
    }
}
