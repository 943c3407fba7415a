package org.shardproof.gateway.buckets;

import org.jspecify.annotations.Nullable;

/** Each is a list of ETags, or a star. */
public record WriteConditions(
        @Nullable String ifMatch, @Nullable String ifNoneMatch) {
    void check(@Nullable StoredObject current) {
        if (ifMatch != null) {
            S3Error.PRECONDITION_FAILED.unless(
                    Bucket.requireObject(current, null).fingerprint().matches(ifMatch), "If-Match does not hold");
        }
        S3Error.PRECONDITION_FAILED.unless(
                ifNoneMatch == null || current == null || !current.fingerprint().matches(ifNoneMatch),
                "If-None-Match does not hold");
    }
}
