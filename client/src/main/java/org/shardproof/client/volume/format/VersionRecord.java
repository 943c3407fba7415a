package org.shardproof.client.volume.format;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.ShardproofException;

/**
 * What a version's name says of it, so that history is listed without reading a pack.
 *
 * @param time by the ledger's clock
 * @param undoable false for a rollback and for a conversion
 * @param epoch counts the commits that removed packs or moved blobs. What a writer relies on is there while it stays the same
 * @param state counts the changes to anything in the head but its files
 */
public record VersionRecord(
        long number,
        int revision,
        Instant time,
        Changes changes,
        boolean undoable,
        int epoch,
        int state,
        BlobRef head) {
    private static final int FORMAT = 1;

    /** How much earlier than its name's date a version can have been made. */
    private static final Duration LONGEST_COMMIT = Duration.ofHours(1);

    /** In no pack. */
    private static final BlobRef NO_HEAD = new BlobRef(
            new Bytes(new byte[Seal.KEY_BYTES]),
            1,
            List.of(new Address(new Place(new ObjectId(0, 0), 0, Seal.OVERHEAD), 0)));

    /**
     * A dated name may be a thief's, and must not hide the others. So its time is held to its date, and if it cannot be opened it
     * counts as a version whose head is lost.
     */
    public static VersionRecord open(VersionName name, VolumeKeys keys) {
        if (!name.isDated()) {
            return decode(name, keys);
        }
        Instant dated = Instant.ofEpochSecond(name.dated());
        try {
            VersionRecord said = decode(name, keys);
            boolean plausible = !said.time.isAfter(dated) && said.time.isAfter(dated.minus(LONGEST_COMMIT));
            return new VersionRecord(
                    said.number,
                    said.revision,
                    plausible ? said.time : dated,
                    said.changes,
                    said.undoable,
                    said.epoch,
                    said.state,
                    said.head);
        } catch (ShardproofException malformed) {
            return new VersionRecord(name.number(), name.revision(), dated, Changes.NONE, true, 0, 0, NO_HEAD);
        }
    }

    private static VersionRecord decode(VersionName name, VolumeKeys keys) {
        return Decoder.whole(name.open(keys.versions()), in -> {
            in.format(FORMAT);
            return new VersionRecord(
                    name.number(),
                    name.revision(),
                    in.seconds(),
                    new Changes(in.u64(), in.u64(), in.u64()),
                    in.flag(),
                    in.u32(),
                    in.u32(),
                    BlobRef.decode(in));
        });
    }

    public VersionName seal(VolumeKeys keys) {
        Encoder out = new Encoder()
                .u8(FORMAT)
                .i64(time.getEpochSecond())
                .i64(changes.added())
                .i64(changes.changed())
                .i64(changes.removed())
                .flag(undoable)
                .u32(epoch)
                .u32(state);
        head.encode(out);
        return VersionName.sealing(number, revision, false, keys.versions(), out.finish());
    }
}
