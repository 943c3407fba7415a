package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.hash.Hashes;

/** Makes an object of an upload's parts. No data moves. What {@link PartHashes} has not seen is read, for the SHA-256 that every file has. */
public final class Completion {
    private static final long LEAST_PART_BYTES = 5 << 20;

    /** A part as the client names it. Its {@code etag} has no quotes. */
    public record Named(int number, String etag, @Nullable Checksum checksum) {}

    /** {@code checksum} and {@code size} are what the client expects of the whole, if it says. */
    public record Order(
            String key,
            String uploadId,
            List<Named> parts,
            @Nullable Checksum checksum,
            @Nullable Long size,
            WriteConditions conditions) {}

    private final LiveVolume.View view;
    private final Rights rights;
    private final Order order;
    private final Bucket bucket;
    private final Upload upload;
    private final List<Entry> entries;
    private final List<Part> parts;
    private final String versionId = StoredObject.idOf(Bytes.randomKey().array());

    /** Checks all that can be checked without reading the data. */
    public Completion(LiveVolume.View view, Rights rights, Order order) {
        this.view = view;
        this.rights = rights;
        this.order = order;
        this.bucket = Bucket.in(view, rights.bucket());
        this.upload = bucket.uploads().requireToChange(rights, order.key(), order.uploadId());
        this.entries = entriesIn(view, upload, order);
        this.parts = entries.stream().map(Part::decode).toList();
        for (int i = 0; i < parts.size(); i++) {
            check(order.parts().get(i), parts.get(i), i == parts.size() - 1);
        }
        Long size = order.size();
        S3Error.INVALID_REQUEST.unless(
                size == null || size == parts.stream().mapToLong(Part::size).sum(),
                "The parts do not add up to the size that was sent");
        ObjectEdits.foresee(bucket, rights, order.key(), order.conditions());
    }

    /** The result of the same order, if that made the key's current object. A client repeats it if the reply was lost. */
    public static Optional<ObjectEdits.Written> earlier(Bucket bucket, Order order) {
        return Optional.ofNullable(bucket.current(order.key()))
                .filter(object -> object.fingerprint().uploadId().equals(order.uploadId())
                        && !order.uploadId().isEmpty())
                .filter(object -> Part.of(bucket.nodes(), object, 0, Part.MOST).stream()
                        .map(part -> part.fingerprint().etag())
                        .toList()
                        .equals(order.parts().stream().map(Named::etag).toList()))
                .map(object -> new ObjectEdits.Written(object, bucket.hasVersioning()));
    }

    /** The id that the object gets if its bucket has versioning enabled. */
    public String versionId() {
        return versionId;
    }

    public ObjectEdits.Written run(LiveVolume volume, PartHashes hashes) throws IOException {
        List<Content.Chunks> contents =
                entries.stream().map(entry -> (Content.Chunks) entry.content()).toList();
        Checksum claimed = order.checksum();
        ChecksumAlgorithm algorithm =
                upload.algorithm() == null && claimed != null ? claimed.algorithm() : upload.algorithm();
        PartHashes.Start whole = hashes.take(
                upload.id(),
                contents.stream().map(Content.Chunks::hash).toList(),
                upload.composite() ? null : algorithm);
        Bytes sha256 = readRest(contents, whole);
        Checksum checksum = algorithm == null ? null : checksum(algorithm, whole.checksum());
        byte[] md5 = ChecksumAlgorithm.MD5.of(parts.stream()
                .map(part -> Hashes.unhex(part.fingerprint().etag()))
                .toList());
        Fingerprint fingerprint = new Fingerprint(Hashes.hex(md5) + "-" + parts.size(), checksum, upload.id());
        return volume.write(
                Source.joining(contents, sha256),
                (workspace, content) -> earlier(Bucket.in(workspace, rights.bucket()), order)
                        .orElseGet(() -> publish(workspace, content, fingerprint)));
    }

    private ObjectEdits.Written publish(Workspace workspace, Content.Chunks content, Fingerprint fingerprint) {
        Uploads uploads = Bucket.in(workspace, rights.bucket()).uploads();
        Upload now = uploads.require(order.key(), order.uploadId());
        S3Error.INVALID_PART.unless(entriesIn(workspace, now, order).equals(entries), "A part was replaced meanwhile");
        uploads.remove(workspace, now);
        Entry entry = Part.attach(
                workspace, Entry.of(content, null, upload.directory().mediaType()), parts);
        return new ObjectEdits(workspace, rights)
                .put(
                        new StoredObject(order.key(), entry, fingerprint, upload.description(), versionId, 0),
                        order.conditions());
    }

    private Bytes readRest(List<Content.Chunks> contents, PartHashes.Start whole) throws IOException {
        if (contents.size() == 1 && whole.checksum() == null) {
            return contents.get(0).hash();
        }
        for (Content.Chunks part : contents.subList(whole.parts().size(), contents.size())) {
            view.read(part, bucket.pathOf(order.key()), 0, part.size(), whole);
        }
        return new Bytes(whole.sha256().digest());
    }

    private Checksum checksum(ChecksumAlgorithm algorithm, ChecksumAlgorithm.@Nullable Running whole) {
        Checksum checksum = whole == null
                ? Checksum.composite(
                        algorithm,
                        parts.stream()
                                .map(part -> requireNonNull(part.fingerprint().checksum()))
                                .toList())
                : Checksum.of(algorithm, whole.digest().get());
        checksum.verify(order.checksum());
        return checksum;
    }

    private static List<Entry> entriesIn(NodeReader nodes, Upload upload, Order order) {
        List<Entry> entries = new ArrayList<>();
        int last = 0;
        for (Named part : order.parts()) {
            S3Error.INVALID_PART_ORDER.unless(part.number() > last, "The parts' numbers must ascend");
            last = part.number();
            entries.add(S3Error.INVALID_PART.ifNull(
                    Directories.child(nodes, upload.directory(), Part.name(last)),
                    "Part " + last + " was not uploaded"));
        }
        return entries;
    }

    private static void check(Named named, Part part, boolean last) {
        S3Error.INVALID_PART.unless(
                named.etag().equals(part.fingerprint().etag()), "Part " + part.number() + " has another ETag");
        S3Error.INVALID_PART.unless(
                named.checksum() == null
                        || named.checksum().equals(part.fingerprint().checksum()),
                "Part " + part.number() + " has another checksum");
        S3Error.ENTITY_TOO_SMALL.unless(
                last || part.size() >= LEAST_PART_BYTES, "Each part but the last has at least 5 MiB");
    }
}
