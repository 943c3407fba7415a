package org.shardproof.ledger.survey;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.RepairObstacles;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.registry.Holders;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Where one allocation's files can be read from. That follows from a file's version, unless a rebuild has failed on the file. */
public final class FileSources {
    private static final long WHOLE_BLOCKS = 64;

    /** A blobber that is online, and was given a slot's shard. */
    record Source(SlotEntity slot, NodeEntity node) {}

    /** A damaged slot may lack one byte or everything, so it is {@code doubtful}, as is a slot's former holder. */
    public record SourceSet(int data, List<Source> sound, List<Source> doubtful) {
        public Holders holders() {
            return holdersOf(data, sound);
        }

        /** Whether only asking can tell if the file can be read. */
        public boolean isInDoubt() {
            return !areEnough(sound)
                    && areEnough(
                            Stream.concat(sound.stream(), doubtful.stream()).toList());
        }

        boolean areEnough(Collection<Source> sources) {
            List<Integer> slots = sources.stream()
                    .map(source -> source.slot().index())
                    .distinct()
                    .toList();
            return slots.size() >= data || slots.contains(Layout.PRIMARY);
        }

        /** The slots that have passed a challenge since they were last rebuilt. */
        public long healthy() {
            return sound.stream()
                    .filter(source -> !source.slot().isUnverified())
                    .count();
        }
    }

    private final AllocationEntity allocation;
    private final long round;
    private final NodeRepository nodes;
    private final ObjectRecords records;
    private final List<SlotEntity> slots;
    private final List<Source> online;
    private final Map<SlotEntity, RepairObstacles> obstaclesBySlot = new HashMap<>();

    /** The files that a rebuild has failed on, and the round in which it left each out for good, or 0 if it is only stuck. */
    private final Map<ObjectRecord, Long> failed = new LinkedHashMap<>();

    FileSources(
            AllocationEntity allocation,
            List<SlotEntity> slots,
            ObjectRecords records,
            NodeRepository nodes,
            long round) {
        this.allocation = allocation;
        this.round = round;
        this.nodes = nodes;
        this.records = records;
        this.slots = slots;
        this.online = held().filter(source -> source.node().isOnline(round)).toList();
        for (SlotEntity slot : slots) {
            RepairObstacles obstacles = slot.obstacles();

            obstaclesBySlot.put(slot, obstacles);
            obstacles.gaps().forEach(gap -> addFailure(slot, gap, obstacles.round()));
            obstacles.stuck().forEach(gap -> addFailure(slot, gap, 0));
        }
    }

    public List<SlotEntity> slots() {
        return slots;
    }

    /** The holders of all slots, whatever their state. */
    public Holders placement() {
        return holdersOf(allocation.layout().data(), held().toList());
    }

    /** In order, the latest version of each slot that is online. Files between two of them have the same sources. */
    public List<Long> versions() {
        return online.stream()
                .map(source -> source.slot().heldVersion())
                .distinct()
                .sorted()
                .toList();
    }

    /** The files that a rebuild has failed on, and that are still stored as they were. */
    public List<ObjectRecord> failedFiles() {
        return List.copyOf(failed.keySet());
    }

    public long versionOf(ObjectRecord record) {
        return records.changedIn(record.path().lookupHash(allocation.id())).orElse(0L);
    }

    public SourceSet of(long version) {
        return sourceSet(holding(version).toList(), List.of());
    }

    public SourceSet of(ObjectRecord record) {
        long version = versionOf(record);
        Long tried = failed.get(record);
        if (tried == null) {
            return of(version);
        }
        Map<Boolean, List<Source>> byLack = holding(version)
                .collect(Collectors.partitioningBy(source -> obstacles(source.slot())
                        .lacks(record.roots(source.slot().index()).validationRoot())));
        SourceSet sourceSet = sourceSet(
                byLack.getOrDefault(false, List.of()),
                byLack.getOrDefault(true, List.of()).stream()
                        .flatMap(source -> formers(source.slot()))
                        .toList());
        // A rebuild that left a file out has read more of it than a survey would, which holds until a blobber returns.
        // One that is stuck may only have failed to sourceSet its sources.
        boolean stands = tried > 0
                && !isSurveyedWhole(record)
                && Stream.concat(sourceSet.sound().stream(), sourceSet.doubtful().stream())
                        .allMatch(source -> source.node().wasOnlineThroughout(tried, round));
        return stands ? new SourceSet(sourceSet.data(), sourceSet.sound(), List.of()) : sourceSet;
    }

    /** A rebuild has failed on it, so one block would not tell, and it is small enough to ask for all. */
    boolean isSurveyedWhole(ObjectRecord file) {
        return failed.containsKey(file) && file.blocks(0) <= WHOLE_BLOCKS;
    }

    boolean hasDoubt() {
        return Stream.concat(
                        versions().stream().map(this::of),
                        failed.keySet().stream().map(this::of))
                .anyMatch(SourceSet::isInDoubt);
    }

    /** A fingerprint of the slots' states. A survey holds only while it stays the same. */
    Hash basis() {
        return Hashes.sha3(online.stream()
                .map(source -> Hashes.join(
                        source.node().id(),
                        source.slot().isDamaged(),
                        source.slot().rebuilds(),
                        formers(source.slot()).map(former -> former.node().id()).toList()))
                .collect(Collectors.joining(",")));
    }

    private void addFailure(SlotEntity slot, MissingShard gap, long tried) {
        records.fileOf(gap, slot.index())
                .filter(file -> file.size() > 0)
                .ifPresent(file -> failed.merge(file, tried, Math::max));
    }

    private Stream<Source> held() {
        return slots.stream().map(slot -> new Source(slot, nodes.require(slot.blobberId())));
    }

    private Stream<Source> holding(long version) {
        return online.stream().filter(source -> source.slot().heldVersion() >= version);
    }

    private Stream<Source> formers(SlotEntity slot) {
        return obstacles(slot).formers().stream()
                .map(nodes::require)
                .filter(node -> node.isOnline(round))
                .map(node -> new Source(slot, node));
    }

    private RepairObstacles obstacles(SlotEntity slot) {
        return obstaclesBySlot.computeIfAbsent(slot, SlotEntity::obstacles);
    }

    private SourceSet sourceSet(List<Source> holding, List<Source> formers) {
        return new SourceSet(
                allocation.layout().data(),
                holding.stream().filter(source -> !source.slot().isDamaged()).toList(),
                Stream.concat(holding.stream().filter(source -> source.slot().isDamaged()), formers.stream())
                        .toList());
    }

    private static Holders holdersOf(int data, List<Source> sources) {
        return new Holders(
                data,
                sources.stream()
                        .filter(source -> !source.slot().isPrimary())
                        .map(Source::node)
                        .toList(),
                sources.stream()
                        .filter(source -> source.slot().isPrimary())
                        .map(Source::node)
                        .findFirst()
                        .orElse(null));
    }
}
