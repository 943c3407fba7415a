package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.Keys;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.Rights;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;

/** The object that a copy reads. */
record CopySource(
        S3Request request,
        String bucket,
        String key,
        @Nullable String versionId) {
    static final String HEADER = "x-amz-copy-source";

    static CopySource of(Call call) {
        String header = new String(requireNonNull(call.request().header(HEADER)).getBytes(ISO_8859_1), UTF_8);
        String[] address = header.split("\\?(?=versionId=)", 2);
        String path = Uris.decodePath(address[0]);
        String[] names = path.substring(path.startsWith("/") ? 1 : 0).split("/", 2);
        S3Error.INVALID_ARGUMENT.unless(names.length == 2, HEADER + " must be BUCKET/KEY");
        new Rights(call.rights().holder(), names[0]).requireRead(Keys.check(names[1]));
        return new CopySource(
                call.request(),
                names[0],
                names[1],
                address.length == 1 ? null : Uris.decodeQuery(address[1]).get("versionId"));
    }

    /** Throws unless its conditions hold. */
    ObjectEdits.Written in(Bucket from) {
        StoredObject found = from.find(key, versionId);
        S3Error.INVALID_REQUEST.unless(
                versionId == null || found == null || !found.isDeleteMarker(), "A delete marker cannot be copied");
        StoredObject object = Bucket.requireObject(found, versionId);
        ReadConditions conditions = new ReadConditions(request, HEADER + "-");
        conditions.requireMatch(object);
        S3Error.PRECONDITION_FAILED.unless(!conditions.isKnown(object), "At least one of the conditions does not hold");
        return new ObjectEdits.Written(object, from.hasVersioning());
    }

    static void tell(ObjectEdits.Written source, Reply reply) {
        reply.header(
                "x-amz-copy-source-version-id",
                source.versioned() ? source.object().versionId() : null);
    }
}
