package org.shardproof.client.volume.store;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;

/**
 * A volume as its latest revision leaves it.
 *
 * @param names those that publish it
 * @param record null before the first
 * @param lostHead null unless {@code head} is only a stand-in, which {@link VolumeReader#acceptLostHead} allows
 */
public record VolumeState(
        List<VersionName> names,
        @Nullable VersionRecord record,
        Head head,
        @Nullable LostHead lostHead) {
    static final VolumeState EMPTY = new VolumeState(List.of(), null, Head.EMPTY, null);

    /** 0 until something is stored. */
    public long number() {
        return record == null ? 0 : record.number();
    }

    public int revision() {
        return record == null ? 0 : record.revision();
    }

    public int epoch() {
        return record == null ? 0 : record.epoch();
    }

    /** It never passes off an earlier version's as the latest's. */
    public Entry root() {
        if (lostHead != null && !lostHead.hasFilesOf(lostHead.latest())) {
            throw lostHead.failure();
        }
        return head.root();
    }

    /** The blob of share pointers that these names publish, if they do. */
    public static Optional<BlobRef> pointers(List<VersionName> names, Bytes pointersKey) {
        return names.stream()
                .filter(VersionName::pointers)
                .findFirst()
                .map(name -> BlobRef.decode(name.open(pointersKey)));
    }
}
