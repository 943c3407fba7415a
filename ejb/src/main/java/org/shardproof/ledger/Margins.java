package org.shardproof.ledger;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.Overview;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.registry.Registry;

/** How many further losses of a node one allocation's files can take. It depends on the version that wrote a file. */
final class Margins {
    private final AllocationEntity allocation;
    private final ObjectRecords records;
    private final List<SlotEntity> serving;
    private final List<ObjectRecord> unrebuilt;

    Margins(EntityManager entities, Settings settings, long round, AllocationEntity allocation) {
        List<SlotEntity> slots = new Allocations(entities).slots(allocation.id());
        Registry registry = new Registry(entities);
        this.allocation = allocation;
        this.records = new ObjectRecords(entities, allocation.id());
        this.serving = slots.stream()
                .filter(slot ->
                        !slot.isDamaged() && registry.require(slot.blobberId()).isOnline(round))
                .toList();
        this.unrebuilt = new Alerts(entities, settings, round).unrebuilt(allocation.id(), slots);
    }

    static List<Overview.Band> sum(Stream<Overview.Band> bands) {
        return bands
                .collect(Collectors.groupingBy(
                        Overview.Band::losses, TreeMap::new, Collectors.summingLong(Overview.Band::files)))
                .entrySet()
                .stream()
                .filter(band -> band.getValue() > 0)
                .map(band -> new Overview.Band(band.getKey(), band.getValue()))
                .toList();
    }

    List<Overview.Band> bands() {
        List<Overview.Band> bands = new ArrayList<>();
        long left = records.filesChangedAfter(0);
        for (long version : serving.stream()
                .map(SlotEntity::heldVersion)
                .distinct()
                .sorted()
                .toList()) {
            long later = records.filesChangedAfter(version);
            bands.add(new Overview.Band(lossesAt(version), left - later));
            left = later;
        }
        bands.add(new Overview.Band(-1, left + unrebuilt.size()));
        unrebuilt.forEach(file -> bands.add(new Overview.Band(lossesAt(versionOf(file)), -1)));
        return sum(bands.stream());
    }

    /** A directory changes whenever anything in it does. */
    long losses(ObjectRecord record) {
        return unrebuilt.stream()
                        .anyMatch(file ->
                                file.path().equals(record.path()) || file.path().startsWith(record.path() + "/"))
                ? -1
                : lossesAt(versionOf(record));
    }

    private long versionOf(ObjectRecord record) {
        return records.changedIn(RemotePath.lookupHash(allocation.id(), record.path()))
                .orElse(0L);
    }

    /** The primary alone is enough, so with it the worst case is to lose it and all the spare secondaries. */
    private long lossesAt(long version) {
        List<SlotEntity> holding =
                serving.stream().filter(slot -> slot.heldVersion() >= version).toList();
        return Math.max(
                holding.size() - allocation.layout().data(), holding.stream().anyMatch(SlotEntity::isPrimary) ? 0 : -1);
    }
}
