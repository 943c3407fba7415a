package org.shardproof.gateway.buckets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.core.hash.Hashes;

/** A bucket's recorded versions and delete markers, in one tree by key, newest first. A second tree finds them by id. */
public record Versions(Bucket bucket) {
    private static final Bytes RECORDS = Bytes.utf8("versions");
    private static final Bytes IDS = Bytes.utf8("version-ids");

    /** After a version that has gone meanwhile it starts with its key's newest, so that none is missed. */
    public Listing.Page<StoredObject> list(Listing listing, @Nullable String afterVersion) {
        String key = listing.marker();
        Iterator<StoredObject> resumed = null;
        if (afterVersion != null && !key.isEmpty()) {
            StoredObject last = bucket.find(key, afterVersion);
            resumed = merged(
                    listing,
                    last == null ? key : Keys.after(key),
                    last == null || last.sequence() == 0 ? before(key) : name(key, last.sequence()));
        }
        return listing.page(from -> merged(listing, from, before(from)), resumed);
    }

    boolean isEmpty() {
        return bucket.state(RECORDS) == null;
    }

    @Nullable
    StoredObject newest(String key) {
        StoredObject first = recordsAfter(before(key)).peek();
        return first != null && first.key().equals(key) ? first : null;
    }

    @Nullable
    StoredObject find(String key, String versionId) {
        Entry pointer = bucket.state(IDS, Keys.flatName(key, Bytes.utf8(versionId)));
        if (pointer == null) {
            return null;
        }
        long sequence = Extension.SEQUENCE.read(pointer, Decoder::u64).orElseThrow();
        return StoredObject.decode(key, requireNonNull(bucket.state(RECORDS, name(key, sequence))), sequence);
    }

    /**
     * Tells which version a file is. One that came another way is the null version, or gets an id of its own if that is taken. Any id
     * or lock that it bears is that of the object which it was copied from.
     */
    StoredObject identify(StoredObject file) {
        StoredObject newest = newest(file.key());
        if (newest != null
                && !newest.isDeleteMarker()
                && newest.versionId().equals(file.versionId())
                && newest.content().hash().equals(file.content().hash())) {
            return newest.with(file.entry());
        }
        String id = newest == null || find(file.key(), StoredObject.NULL_VERSION) == null
                ? StoredObject.NULL_VERSION
                : StoredObject.idOf(Hashes.sha256(
                        file.content().hash().array(), newest.versionId().getBytes(UTF_8)));
        return file.with(file.description().withLock(Lock.NONE)).as(id, 0);
    }

    /** One without a sequence becomes the newest. */
    StoredObject record(Workspace workspace, StoredObject version) {
        String key = version.key();
        StoredObject newest = newest(key);
        long next = newest == null ? 1 : newest.sequence() + 1;
        long sequence = version.sequence() > 0 ? version.sequence() : next;
        workspace.updateAttached(bucket.place(RECORDS, name(key, sequence)), before -> version.encoded());
        workspace.updateAttached(
                placeOfId(version),
                before -> Extension.SEQUENCE.write(Entry.EMPTY_DIRECTORY, sequence, (value, out) -> out.i64(value)));
        return version.as(version.versionId(), sequence);
    }

    void remove(Workspace workspace, StoredObject version) {
        if (version.sequence() > 0) {
            workspace.updateAttached(bucket.place(RECORDS, name(version.key(), version.sequence())), before -> null);
            workspace.updateAttached(placeOfId(version), before -> null);
        }
    }

    /** The records, and before each key's the file that is none of them. */
    private Iterator<StoredObject> merged(Listing listing, String firstFile, Bytes afterRecord) {
        KeyWalk files = new KeyWalk(
                bucket.nodes(), bucket.directory(), firstFile, prefix -> listing.commonPrefix(prefix) != null);
        Lookahead<StoredObject> records = recordsAfter(afterRecord);
        return new Lookahead<>() {
            @Override
            @Nullable
            StoredObject find() {
                StoredObject file = files.peek();
                StoredObject recorded = records.peek();
                if (file != null && (recorded == null || Keys.ORDER.compare(file.key(), recorded.key()) <= 0)) {
                    StoredObject current = identify(files.next());
                    if (current.sequence() == 0) {
                        return current;
                    }
                }
                return recorded == null ? null : records.next();
            }
        };
    }

    private Lookahead<StoredObject> recordsAfter(Bytes name) {
        return Lookahead.over(
                bucket.cursor(RECORDS, name),
                item -> StoredObject.decode(
                        Keys.ofFlatName(item.key()),
                        Entry.decode(item.value()),
                        ~ByteBuffer.wrap(item.key().array()).getLong(item.key().length() - Long.BYTES)));
    }

    private List<Bytes> placeOfId(StoredObject version) {
        return bucket.place(IDS, Keys.flatName(version.key(), Bytes.utf8(version.versionId())));
    }

    private static Bytes before(String key) {
        return Keys.flatName(key, Bytes.EMPTY);
    }

    private static Bytes name(String key, long sequence) {
        return Keys.flatName(key, new Encoder().i64(~sequence).finish());
    }
}
