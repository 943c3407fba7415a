package org.shardproof.gateway.browser;

import org.eclipse.jetty.http.HttpStatus;

/** A request that is not allowed, or not understood. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;

    Refusal(int status, String message) {
        super(message);
        this.status = status;
    }

    int status() {
        return status;
    }

    static void forbidUnless(boolean allowed, String message) {
        if (!allowed) {
            throw new Refusal(HttpStatus.FORBIDDEN_403, message);
        }
    }
}
