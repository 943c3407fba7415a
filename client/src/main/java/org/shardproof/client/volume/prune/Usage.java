package org.shardproof.client.volume.prune;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.id.AllocationId;

/**
 * What takes the room of a volume, in bytes as they are stored: compressed, and before they are coded.
 *
 * @param current what the current version needs
 * @param snapshots what only named versions need
 * @param history what only other earlier versions need
 * @param unused the rest: padding, what interrupted writes left, and what a prune has yet to free
 */
public record Usage(long current, long snapshots, long history, long unused) {
    /** It reads every directory of every kept version. */
    public static Usage of(VolumeReader reader) {
        return reader.besidePrunes(() -> measure(reader));
    }

    private static Usage measure(VolumeReader reader) {
        VolumeState state = reader.latest();
        long used = Room.used(reader.objects().allocation());
        LiveBlobs live = new LiveBlobs(reader);
        live.mark(state.root());
        long current = live.totalBytes();
        Set<Long> named =
                state.head().snapshots().stream().map(Head.Snapshot::version).collect(Collectors.toSet());
        List<VersionRecord> earlier = reader.versions(1, state.number() - 1);
        earlier.stream().filter(version -> named.contains(version.number())).forEach(live::markVersion);
        long snapshots = live.totalBytes() - current;
        earlier.stream().filter(version -> !named.contains(version.number())).forEach(live::markVersion);
        if (!live.isComplete() && reader.latest().epoch() != state.epoch()) {
            return measure(reader);
        }
        long unmoved = new UnmovedBlobs(state, reader).totalBytes();
        return new Usage(
                current + unmoved,
                snapshots,
                live.totalBytes() - current - snapshots,
                Math.max(0, used - live.totalBytes() - unmoved));
    }

    /** For an allocation that is full. The commands name it, or a pasted one could give up another allocation's history. */
    public String advice(AllocationId id) {
        String option = " --allocation " + id.hex().substring(0, 12);
        List<String> ways = new ArrayList<>();
        if (history + unused > 0) {
            ways.add("'shardproof prune --keep 0s" + option + "' gives up history and frees up to "
                    + Quantities.readableBytes(history + unused));
        }
        if (snapshots > 0) {
            ways.add("deleting its snapshots first frees " + Quantities.readableBytes(snapshots) + " more");
        }
        ways.add("the current files take " + Quantities.readableBytes(current)
                + ", which 'shardproof rm' and then such a prune free");
        ways.add("'shardproof allocation resize SIZE" + option + "' adds room");
        return String.join("; ", ways);
    }
}
