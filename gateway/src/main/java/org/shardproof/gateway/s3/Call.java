package org.shardproof.gateway.s3;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.live.IncomingFile;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.gateway.UploadLimit;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.BucketEdits;
import org.shardproof.gateway.buckets.BucketSettings;
import org.shardproof.gateway.buckets.ChecksumAlgorithm;
import org.shardproof.gateway.buckets.Fingerprint;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.PartHashes;
import org.shardproof.gateway.buckets.Rights;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.WriteConditions;

/** An authenticated request, with all that is needed to answer it. */
record Call(
        S3Request request,
        Payload payload,
        Reply reply,
        Rights rights,
        LiveVolume volume,
        UploadLimit uploads,
        PartHashes partHashes) {
    /** Of an object in one request, or of a part. */
    static final long MOST_BYTES = 5L << 30;

    String key() {
        return request.key();
    }

    /** As it is now. */
    Bucket bucket() {
        return Bucket.in(volume.latest(), rights.bucket());
    }

    <T> T editObjects(Function<ObjectEdits, T> edit) {
        return volume.write(workspace -> edit.apply(new ObjectEdits(workspace, rights)));
    }

    void configure(UnaryOperator<BucketSettings> change) {
        volume.write(workspace -> new BucketEdits(workspace, rights).configure(change));
    }

    WriteConditions conditions() {
        return new WriteConditions(request.header("if-match"), request.header("if-none-match"));
    }

    boolean bypassesGovernance() {
        return request.headerIs("x-amz-bypass-governance-retention", "true");
    }

    /** The body, which must have that root. */
    XmlElement xml(String root) throws IOException {
        return xml(root, payload.algorithm());
    }

    /** Without an algorithm, a checksum in the headers is taken to be of something else than the body. */
    @SuppressWarnings("try")
    XmlElement xml(String root, @Nullable ChecksumAlgorithm algorithm) throws IOException {
        S3Error.MAX_MESSAGE_LENGTH_EXCEEDED.unless(payload.length() <= XmlElement.MOST_BYTES, "XML has at most 4 MiB");
        try (UploadLimit.Permit permit = permitForBody()) {
            ByteArrayOutputStream body = new ByteArrayOutputStream();
            payload.read(body::write, () -> Hashes.sha256(body.toByteArray()), algorithm, XmlElement.MOST_BYTES);
            XmlElement element = XmlElement.parse(body.toByteArray());
            S3Error.MALFORMED_XML.unless(element.name().equals(root), "The body must be a " + root);
            return element;
        }
    }

    /** A small body needs none, so that it waits for no slow upload. A copy's bytes are not in its body. */
    private UploadLimit.Permit permitForBody() {
        boolean small = payload.length() >= 0 && payload.length() <= Limits.SMALL_BODY_BYTES;
        return small && request.header(CopySource.HEADER) == null ? () -> {} : uploads.acquire();
    }

    /** Fills a file, and says what it is. */
    interface Filling {
        Fingerprint fill(IncomingFile file) throws IOException;
    }

    /** Gives a stored file its place. */
    interface Placing<T> {
        T place(Workspace workspace, Content.Chunks content, Fingerprint fingerprint);
    }

    Filling body(@Nullable ChecksumAlgorithm algorithm) {
        return body(algorithm, (bytes, offset, length) -> {});
    }

    /** {@code copy} gets the bytes too. */
    Filling body(@Nullable ChecksumAlgorithm algorithm, ByteSink copy) {
        return file -> payload.read(
                (bytes, offset, length) -> {
                    file.accept(bytes, offset, length);
                    copy.accept(bytes, offset, length);
                },
                () -> file.sha256().array(),
                algorithm,
                MOST_BYTES);
    }

    /** Nothing is published unless the filling ends well. */
    @SuppressWarnings("try")
    <T> T store(Filling filling, Placing<T> placing) throws IOException {
        try (UploadLimit.Permit permit = permitForBody();
                IncomingFile file = new IncomingFile(volume)) {
            Fingerprint fingerprint = filling.fill(file);
            return file.publish((workspace, content) -> placing.place(workspace, content, fingerprint));
        }
    }
}
