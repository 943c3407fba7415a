package org.shardproof.gateway.s3;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.ChecksumAlgorithm;
import org.shardproof.gateway.buckets.Description;
import org.shardproof.gateway.buckets.Fingerprint;
import org.shardproof.gateway.buckets.Keys;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.S3Exception;
import org.shardproof.gateway.buckets.StoredObject;

/** PutObject, CopyObject, DeleteObject and DeleteObjects. */
final class ObjectWrites {
    /** A smaller body costs less to take than a look at the volume that might refuse it. */
    private static final long SMALL_BYTES = 1 << 20;

    private record Copied(ObjectEdits.Written source, ObjectEdits.Written copy) {}

    /** A checksum of the content with that SHA-256. */
    private record Computed(Bytes sha256, Fingerprint fingerprint) {}

    private ObjectWrites() {}

    static void put(Call call) throws IOException {
        if (call.request().header(CopySource.HEADER) != null) {
            copy(call);
            return;
        }
        String type = ObjectHeaders.mediaType(call.request());
        Description description = ObjectHeaders.description(call.request());
        if (call.payload().length() < 0 || call.payload().length() > SMALL_BYTES) {
            ObjectEdits.foresee(call.bucket(), call.rights(), call.key(), call.conditions());
        }
        ObjectEdits.Written written = call.store(
                call.body(call.payload().algorithm()),
                (workspace, content, fingerprint) -> new ObjectEdits(workspace, call.rights())
                        .put(
                                StoredObject.of(call.key(), Entry.of(content, null, type), fingerprint, description),
                                call.conditions()));
        Fingerprint fingerprint = written.object().fingerprint();
        call.reply().created(written).header("ETag", fingerprint.quoted()).checksum(fingerprint.checksum());
    }

    static void delete(Call call) {
        S3Request request = call.request();
        call.editObjects(edits -> edits.delete(
                        call.key(), request.versionId(), request.header("if-match"), call.bypassesGovernance()))
                .ifPresent(done -> call.reply()
                        .version(done.object(), done.versioned())
                        .header("x-amz-delete-marker", done.object().isDeleteMarker() ? true : null));
        call.reply().status(HttpStatus.NO_CONTENT_204);
    }

    /** In one commit. A key that is refused leaves the others to go. */
    static void deleteMany(Call call) throws IOException {
        XmlElement body = call.xml("Delete");
        List<XmlElement> objects = body.all("Object");
        S3Error.MALFORMED_XML.unless(
                !objects.isEmpty() && objects.size() <= Listings.PAGE,
                "A request deletes 1 to " + Listings.PAGE + " keys");
        for (XmlElement object : objects) {
            object.require("Key");
            S3Error.NOT_IMPLEMENTED.unless(
                    object.find("Size") == null && object.find("LastModifiedTime") == null,
                    "Only an ETag can be a delete's condition");
        }
        boolean quiet = "true".equalsIgnoreCase(body.textOf("Quiet"));
        call.reply().send(call.volume().write(workspace -> {
            ObjectEdits edits = new ObjectEdits(workspace, call.rights());
            Xml result = Xml.document("DeleteResult");
            for (XmlElement object : objects) {
                String key = object.require("Key").text();
                String versionId = object.textOf("VersionId");
                Entry before = workspace.root();
                try {
                    Optional<StoredObject> marker = edits.delete(
                                    Keys.check(key), versionId, object.textOf("ETag"), call.bypassesGovernance())
                            .map(ObjectEdits.Written::object)
                            .filter(StoredObject::isDeleteMarker);
                    if (!quiet) {
                        result.open("Deleted").add("Key", key).add("VersionId", versionId);
                        marker.ifPresent(made ->
                                result.add("DeleteMarker", true).add("DeleteMarkerVersionId", made.versionId()));
                        result.close();
                    }
                } catch (S3Exception e) {
                    workspace.setRoot(before);
                    result.open("Error")
                            .add("Key", key)
                            .add("VersionId", versionId)
                            .add("Code", e.error().code())
                            .add("Message", e.getMessage())
                            .close();
                }
            }
            return result;
        }));
    }

    /** No data moves. It is read only if the copy is to have a checksum that the source lacks. */
    private static void copy(Call call) throws IOException {
        S3Request request = call.request();
        CopySource source = CopySource.of(call);
        boolean newHeaders = replaces(request, "x-amz-metadata-directive");
        boolean newTags = replaces(request, "x-amz-tagging-directive");
        Description sent = ObjectHeaders.description(request);
        String type = ObjectHeaders.mediaType(request);
        String algorithm = request.header("x-amz-checksum-algorithm");
        boolean itself = source.bucket().equals(request.bucket())
                && source.key().equals(call.key())
                && source.versionId() == null;
        S3Error.INVALID_REQUEST.unless(
                !itself || newHeaders || algorithm != null, "A copy of an object onto itself must change something");
        Computed computed = algorithm == null ? null : compute(call, source, ChecksumAlgorithm.parse(algorithm));
        Copied copied = call.volume().write(workspace -> {
            ObjectEdits edits = new ObjectEdits(workspace, call.rights());
            ObjectEdits.Written from = source.in(Bucket.in(workspace, source.bucket()));
            StoredObject original = from.object();
            Description kept = original.description();
            Entry entry = Entry.of(
                            original.content(),
                            null,
                            newHeaders ? type : original.entry().mediaType())
                    .attaching(computed == null ? original.entry().attachments() : null);
            Description description =
                    new Description((newHeaders ? sent : kept).headers(), (newTags ? sent : kept).tags(), sent.lock());
            return new Copied(
                    from,
                    edits.put(
                            StoredObject.of(call.key(), entry, fingerprint(original, computed), description),
                            call.conditions()));
        });
        StoredObject copy = copied.copy().object();
        CopySource.tell(copied.source(), call.reply());
        call.reply()
                .created(copied.copy())
                .send(Xml.document("CopyObjectResult")
                        .add("ETag", copy.fingerprint().quoted())
                        .add("LastModified", copy.modified())
                        .addWithType(copy.fingerprint().checksum()));
    }

    private static Fingerprint fingerprint(StoredObject original, @Nullable Computed computed) {
        if (computed == null) {
            return new Fingerprint(
                    original.fingerprint().etag(), original.fingerprint().checksum(), "");
        }
        S3Error.CONDITIONAL_REQUEST_CONFLICT.unless(
                computed.sha256().equals(original.content().hash()), "The source changed meanwhile; try again");
        return computed.fingerprint();
    }

    private static Computed compute(Call call, CopySource source, ChecksumAlgorithm algorithm) throws IOException {
        LiveVolume.View view = call.volume().latest();
        Bucket bucket = Bucket.in(view, source.bucket());
        Content.File content = source.in(bucket).object().content();
        return call.reply().await(() -> {
            Digests digests = new Digests(algorithm);
            view.read(content, bucket.pathOf(source.key()), 0, content.size(), digests);
            return new Computed(content.hash(), digests.finish());
        });
    }

    private static boolean replaces(S3Request request, String directive) {
        boolean replaces = request.headerIs(directive, "REPLACE");
        S3Error.INVALID_ARGUMENT.unless(
                replaces || request.header(directive) == null || request.headerIs(directive, "COPY"),
                directive + " must be COPY or REPLACE");
        return replaces;
    }
}
