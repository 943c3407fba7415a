package org.shardproof.gateway.s3;

import java.time.Instant;
import java.util.Optional;
import org.eclipse.jetty.http.HttpDateTime;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;

/** The conditions of a read, or those of a copy's source, whose headers have a prefix. An ETag's condition outranks a date's. */
record ReadConditions(S3Request request, String prefix) {
    void requireMatch(StoredObject object) {
        String etags = request.header(prefix + "if-match");
        S3Error.PRECONDITION_FAILED.unless(
                etags == null
                        ? !isModified(object, "if-unmodified-since").orElse(false)
                        : object.fingerprint().matches(etags),
                "At least one of the conditions does not hold");
    }

    /** Whether the client has it already. */
    boolean isKnown(StoredObject object) {
        String etags = request.header(prefix + "if-none-match");
        return etags == null
                ? !isModified(object, "if-modified-since").orElse(true)
                : object.fingerprint().matches(etags);
    }

    /** A date that cannot be read counts as none. */
    private Optional<Boolean> isModified(StoredObject object, String header) {
        String date = request.header(prefix + header);
        long since = date == null ? -1 : HttpDateTime.parseToEpoch(date);
        return since == -1
                ? Optional.empty()
                : Optional.of(object.modified().getEpochSecond()
                        > Instant.ofEpochMilli(since).getEpochSecond());
    }
}
