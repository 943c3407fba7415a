package org.shardproof.client.volume.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;

/**
 * The heads that a protected volume has had within its period. The later ones may be a thief's. The first of them, the
 * <b>anchor</b>, is older than the period, and no pack that was needed then or since can be gone yet. So its relocations serve for
 * every version.
 */
public final class ProtectedPast {
    private final VolumeReader reader;
    private final List<VersionName> names;
    private final boolean anchored;

    ProtectedPast(VolumeReader reader) {
        this.reader = reader;
        long horizon = reader.objects()
                .read(VerifiedTree::protection)
                .horizon(reader.time().getEpochSecond());
        List<VersionName> all = reader.kept()
                .directories(0, Long.MAX_VALUE)
                .flatMap(List::stream)
                .filter(name -> !name.pointers())
                .toList();
        int anchor = all.size() - 1;
        while (anchor >= 0 && all.get(anchor).dated() > horizon) {
            anchor--;
        }
        this.anchored = anchor >= 0;
        this.names = all.subList(Math.max(0, anchor), all.size());
    }

    /** Empty if it is lost. A volume that is younger than the period began empty. */
    Optional<Head> anchor() {
        return anchored ? read(VersionRecord.open(names.get(0), reader.keys())) : Optional.of(Head.EMPTY);
    }

    /** One for each change to the settings and snapshots, oldest first, without those that are lost. */
    public List<Head> heads() {
        List<Head> heads = new ArrayList<>();
        int state = -1;
        for (VersionName name : names) {
            VersionRecord record = VersionRecord.open(name, reader.keys());
            if (record.state() != state) {
                Optional<Head> head = read(record);
                head.ifPresent(heads::add);
                state = head.isPresent() ? record.state() : -1;
            }
        }
        return heads;
    }

    private Optional<Head> read(VersionRecord record) {
        try {
            return Optional.of(reader.headOf(record));
        } catch (TooFewShardsException e) {
            if (e.isLoss()) {
                return Optional.empty();
            }
            throw e;
        }
    }
}
