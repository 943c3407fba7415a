package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Arrays;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.core.hash.Hashes;

/**
 * One version of a key, or a delete marker.
 *
 * @param sequence its place among the key's recorded versions, from 1, or 0 if only the bucket's directory has it
 */
public record StoredObject(
        String key, Entry entry, Fingerprint fingerprint, Description description, String versionId, long sequence)
        implements Listing.Item {
    public static final String NULL_VERSION = "null";

    private static final int VERSION_ID_BYTES = 16;

    /** One that is yet to be put. */
    public static StoredObject of(String key, Entry entry, Fingerprint fingerprint, Description description) {
        return new StoredObject(
                key, entry, fingerprint, description, idOf(Bytes.randomKey().array()), 0);
    }

    static String idOf(byte[] bytes) {
        return Hashes.hex(Arrays.copyOf(bytes, VERSION_ID_BYTES));
    }

    static StoredObject deleteMarker(String key) {
        return of(key, Entry.EMPTY_DIRECTORY, Fingerprint.NONE, Description.NONE);
    }

    static StoredObject decode(String key, Entry entry, long sequence) {
        return Extension.OBJECT
                .read(
                        entry,
                        in -> new StoredObject(
                                key, entry, Fingerprint.decode(in), Description.decode(in), in.text(), sequence))
                .orElseGet(() -> new StoredObject(
                        key,
                        entry,
                        Fingerprint.of((Content.File) entry.content()),
                        Description.NONE,
                        NULL_VERSION,
                        sequence));
    }

    Entry encoded() {
        return Extension.OBJECT.write(entry, this, (object, out) -> {
            fingerprint.encode(out);
            description.encode(out);
            out.text(versionId);
        });
    }

    public boolean isDeleteMarker() {
        return entry.isDirectory();
    }

    /** Not for a delete marker. */
    public Content.File content() {
        return (Content.File) entry.content();
    }

    public Instant modified() {
        return requireNonNullElse(entry.modified(), Instant.EPOCH);
    }

    StoredObject with(Entry other) {
        return new StoredObject(key, other, fingerprint, description, versionId, sequence);
    }

    StoredObject with(Description other) {
        return new StoredObject(key, entry, fingerprint, other, versionId, sequence);
    }

    StoredObject as(String id, long place) {
        return new StoredObject(key, entry, fingerprint, description, id, place);
    }
}
