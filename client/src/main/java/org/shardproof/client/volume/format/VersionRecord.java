package org.shardproof.client.volume.format;

import java.time.Instant;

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

    public static VersionRecord open(VersionName name, VolumeKeys keys) {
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
