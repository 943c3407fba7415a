package org.shardproof.gateway.s3;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.BucketSettings;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.ChecksumAlgorithm;
import org.shardproof.gateway.buckets.Completion;
import org.shardproof.gateway.buckets.Description;
import org.shardproof.gateway.buckets.Fingerprint;
import org.shardproof.gateway.buckets.ObjectEdits;
import org.shardproof.gateway.buckets.Part;
import org.shardproof.gateway.buckets.PartHashes;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.Upload;
import org.shardproof.gateway.buckets.Uploads;

/** Multipart uploads. */
final class Multipart {
    private static final Set<ChecksumAlgorithm> CRCS =
            Set.of(ChecksumAlgorithm.CRC32, ChecksumAlgorithm.CRC32C, ChecksumAlgorithm.CRC64NVME);

    private Multipart() {}

    static int partNumber(S3Request request) {
        long number = S3Request.number(request.text("partNumber"), "partNumber");
        S3Error.INVALID_ARGUMENT.unless(
                number >= 1 && number <= Part.MOST, "Parts are numbered from 1 to " + Part.MOST);
        return (int) number;
    }

    static void begin(Call call) throws IOException {
        S3Request request = call.request();
        String type = ObjectHeaders.mediaType(request);
        Description description = ObjectHeaders.description(request);
        String named = request.header("x-amz-checksum-algorithm");
        ChecksumAlgorithm algorithm = named == null ? null : ChecksumAlgorithm.parse(named);
        boolean composite = isComposite(algorithm, request.header("x-amz-checksum-type"));
        Upload upload = call.volume()
                .write(workspace -> uploads(call, workspace)
                        .begin(workspace, call.rights(), call.key(), type, description, algorithm, composite));
        call.reply()
                .header("x-amz-checksum-algorithm", algorithm)
                .header("x-amz-checksum-type", algorithm == null ? null : upload.checksumType())
                .send(naming("InitiateMultipartUploadResult", call).add("UploadId", upload.id()));
    }

    static void putPart(Call call) throws IOException {
        int number = partNumber(call.request());
        LiveVolume.View view = call.volume().latest();
        Upload begun = upload(call, Bucket.in(view, call.request().bucket()).uploads());
        ChecksumAlgorithm declared = begun.algorithm();
        Call.Placing<Part> placing = (workspace, content, fingerprint) -> {
            Uploads uploads = uploads(call, workspace);
            return uploads.putPart(workspace, upload(call, uploads), number, content, fingerprint);
        };
        if (call.request().header(CopySource.HEADER) != null) {
            copyPart(call, view, declared, placing);
            return;
        }
        ChecksumAlgorithm sent = call.payload().algorithm();
        S3Error.INVALID_REQUEST.unless(
                declared == null || sent == null || sent == declared,
                "The upload was begun with the checksum " + declared);
        Call.Filling hashing = file -> {
            try (PartHashes.Copy copy = call.partHashes().newCopy()) {
                Fingerprint received =
                        call.body(declared == null ? sent : declared, copy).fill(file);
                call.partHashes().add(begun, number, copy, file.sha256());
                return received;
            }
        };
        Fingerprint fingerprint = call.store(hashing, placing).fingerprint();
        Checksum checksum = fingerprint.checksum();
        call.reply().header("ETag", fingerprint.quoted());
        if (checksum != null) {
            call.reply().header(checksum.algorithm().header(), checksum.value());
        }
    }

    static void complete(Call call) throws IOException {
        S3Request request = call.request();
        List<Completion.Named> parts = call.xml("CompleteMultipartUpload", null).all("Part").stream()
                .map(Multipart::named)
                .toList();
        S3Error.MALFORMED_XML.unless(!parts.isEmpty(), "An upload has at least one part");
        String size = request.header("x-amz-mp-object-size");
        Completion.Order order = new Completion.Order(
                call.key(),
                request.text("uploadId"),
                parts,
                call.payload().claimedChecksum(),
                size == null ? null : S3Request.number(size, "x-amz-mp-object-size"),
                call.conditions());
        LiveVolume.View view = call.volume().latest();
        Bucket bucket = Bucket.in(view, request.bucket());
        ObjectEdits.Written written = Completion.earlier(bucket, order).orElse(null);
        if (written == null) {
            Completion completion = new Completion(view, call.rights(), order);
            // The headers may leave before the result is known.
            call.reply()
                    .header(
                            "x-amz-version-id",
                            bucket.settings().versioning() == BucketSettings.Versioning.ENABLED
                                    ? completion.versionId()
                                    : null);
            written = call.reply().await(() -> completion.run(call.volume(), call.partHashes()));
        }
        Fingerprint fingerprint = written.object().fingerprint();
        call.reply()
                .created(written)
                .send(naming("CompleteMultipartUploadResult", call)
                        .add("Location", request.rawPath())
                        .add("ETag", fingerprint.quoted())
                        .addWithType(fingerprint.checksum()));
    }

    static void abort(Call call) {
        call.volume().write(workspace -> {
            Uploads uploads = uploads(call, workspace);
            return uploads.remove(workspace, upload(call, uploads));
        });
        call.reply().status(HttpStatus.NO_CONTENT_204);
    }

    static void listParts(Call call) throws IOException {
        S3Request request = call.request();
        int after = S3Request.count(request.parameter("part-number-marker"), "part-number-marker", 0, Part.MOST);
        int most = S3Request.count(request.parameter("max-parts"), "max-parts", Listings.PAGE, Listings.PAGE);
        Uploads uploads = call.bucket().uploads();
        Upload upload = uploads.require(call.key(), request.text("uploadId"));
        List<Part> found = uploads.parts(upload, after, most + 1);
        List<Part> parts = found.subList(0, Math.min(most, found.size()));
        Xml xml = describe(naming("ListPartsResult", call), upload)
                .add("PartNumberMarker", after)
                .add(
                        "NextPartNumberMarker",
                        parts.isEmpty() ? after : parts.get(parts.size() - 1).number())
                .add("MaxParts", most)
                .add("IsTruncated", found.size() > most);
        parts.forEach(part -> xml.open("Part")
                .add("PartNumber", part.number())
                .add("LastModified", part.modified())
                .add("ETag", part.fingerprint().quoted())
                .add("Size", part.size())
                .add(part.fingerprint().checksum())
                .close());
        call.reply().send(xml);
    }

    static Xml describe(Xml xml, Upload upload) {
        return xml.add("UploadId", upload.id())
                .owner("Initiator", "")
                .owner()
                .storageClass()
                .add("ChecksumAlgorithm", upload.algorithm())
                .add("ChecksumType", upload.algorithm() == null ? null : upload.checksumType());
    }

    /** It is read and stored again, since a part needs its own MD5. Chunks that the volume has are not sent twice. */
    private static void copyPart(
            Call call, LiveVolume.View view, @Nullable ChecksumAlgorithm algorithm, Call.Placing<Part> placing)
            throws IOException {
        CopySource source = CopySource.of(call);
        Bucket bucket = Bucket.in(view, source.bucket());
        ObjectEdits.Written from = source.in(bucket);
        Content.File content = from.object().content();
        Range range = Range.ofCopy(call.request().header(CopySource.HEADER + "-range"), content.size());
        S3Error.ENTITY_TOO_LARGE.unless(range.length() <= Call.MOST_BYTES, "A part has at most 5 GiB");
        CopySource.tell(from, call.reply());
        Call.Filling copying = file -> {
            Digests digests = new Digests(algorithm);
            view.read(content, bucket.pathOf(source.key()), range.from(), range.to(), (bytes, offset, length) -> {
                digests.accept(bytes, offset, length);
                file.accept(bytes, offset, length);
            });
            return digests.finish();
        };
        Part part = call.reply().await(() -> call.store(copying, placing));
        call.reply()
                .send(Xml.document("CopyPartResult")
                        .add("ETag", part.fingerprint().quoted())
                        .add("LastModified", part.modified())
                        .add(part.fingerprint().checksum()));
    }

    private static boolean isComposite(@Nullable ChecksumAlgorithm algorithm, @Nullable String type) {
        boolean canCompose = algorithm != null && algorithm != ChecksumAlgorithm.CRC64NVME;
        boolean whole = Checksum.FULL_OBJECT.equalsIgnoreCase(type);
        S3Error.INVALID_REQUEST.unless(
                type == null
                        || (whole
                                ? algorithm != null && CRCS.contains(algorithm)
                                : canCompose && type.equalsIgnoreCase(Checksum.COMPOSITE)),
                "That type of checksum does not go with that algorithm");
        return canCompose && !whole;
    }

    private static Completion.Named named(XmlElement part) {
        Checksum checksum = part.children().stream()
                .filter(field ->
                        field.name().startsWith("Checksum") && !field.text().isEmpty())
                .map(field -> new Checksum(
                        ChecksumAlgorithm.parse(field.name().substring("Checksum".length())), field.text()))
                .findFirst()
                .orElse(null);
        return new Completion.Named(
                part.require("PartNumber").integer(),
                part.require("ETag").text().strip().replace("\"", ""),
                checksum);
    }

    private static Xml naming(String root, Call call) {
        return Xml.document(root).add("Bucket", call.request().bucket()).add("Key", call.key());
    }

    private static Uploads uploads(Call call, Workspace workspace) {
        return Bucket.in(workspace, call.request().bucket()).uploads();
    }

    private static Upload upload(Call call, Uploads uploads) {
        return uploads.requireToChange(call.rights(), call.key(), call.request().text("uploadId"));
    }
}
