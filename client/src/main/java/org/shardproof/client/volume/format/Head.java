package org.shardproof.client.volume.format;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A version's root, with the state of the volume as it was then. Only the latest head's state counts.
 *
 * @param keep how long a version is kept after it was replaced
 * @param relocations the tree that says where the blobs lie that were moved, or null if none was
 */
public record Head(
        Entry root, Duration keep, @Nullable BlobRef relocations, List<Snapshot> snapshots, List<Grant> shares) {
    public static final Head EMPTY = new Head(Entry.EMPTY_DIRECTORY, Duration.ofDays(30), null, List.of(), List.of());

    private static final int FORMAT = 1;

    public record Snapshot(String name, long version) {}

    public static Head decode(Bytes bytes) {
        Head head = Decoder.whole(bytes, in -> {
            in.format(FORMAT);
            return new Head(
                    Entry.decode(in.sized()),
                    Duration.ofSeconds(in.u64()),
                    in.optional(BlobRef::decode),
                    in.list(snapshot -> new Snapshot(snapshot.text(), snapshot.u64())),
                    in.list(Grant::decode));
        });
        Decoder.expect(head.root.isDirectory(), "the root is not a directory");
        return head;
    }

    public Bytes encoded() {
        return new Encoder()
                .u8(FORMAT)
                .sized(root.encoded())
                .i64(keep.toSeconds())
                .optional(relocations, BlobRef::encode)
                .list(snapshots, (snapshot, out) -> out.text(snapshot.name()).i64(snapshot.version()))
                .list(shares, Grant::encode)
                .finish();
    }

    public Head withRoot(Entry other) {
        return new Head(other, keep, relocations, snapshots, shares);
    }

    public Head withKeep(Duration other) {
        return new Head(root, other, relocations, snapshots, shares);
    }

    public Head withRelocations(@Nullable BlobRef other) {
        return new Head(root, keep, other, snapshots, shares);
    }

    public Head withSnapshots(List<Snapshot> others) {
        return new Head(root, keep, relocations, others, shares);
    }

    public Head withShares(List<Grant> others) {
        return new Head(root, keep, relocations, snapshots, others);
    }
}
