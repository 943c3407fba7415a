package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNull;

/** A refusal. It is an answer and no fault, so it has no stack trace. */
public final class S3Exception extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final S3Error error;

    S3Exception(S3Error error, String message) {
        super(message, null, false, false);
        this.error = error;
    }

    public S3Error error() {
        return error;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
