package org.shardproof.simulation.scenario;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.erasure.Striping;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.disk.Bytes;

/** Looks at the blobbers' disks themselves, past the product, for the shards that would survive a power cut now. */
final class Census {
    private final List<Server> blobbers;
    private final AllocationId allocationId;
    private final Layout layout;
    private final Map<Bytes, Boolean> soundness = new IdentityHashMap<>();

    Census(List<Server> blobbers, Allocation allocation) {
        this.blobbers = blobbers;
        this.allocationId = allocation.id();
        this.layout = allocation.layout();
    }

    Layout layout() {
        return layout;
    }

    /** Grows whenever a count could have changed. */
    long changes() {
        long changes = 0;
        for (Server blobber : blobbers) {
            changes += blobber.machine().disk().changes();
        }
        return changes;
    }

    /** How many of the file's data and parity slots some blobber other than {@code ignored} has. */
    long slotsOf(ObjectRecord file, Set<Server> ignored) {
        return IntStream.range(0, layout.slots())
                .filter(slot ->
                        blobbers.stream().anyMatch(blobber -> !ignored.contains(blobber) && holds(blobber, file, slot)))
                .count();
    }

    boolean holds(Server blobber, ObjectRecord file, int slot) {
        return soundShard(blobber, file, slot).isPresent();
    }

    /** An object's bytes, from the sound shards. */
    byte[] decode(ObjectRecord file) {
        int size = (int) file.size(0);
        byte[][] shards = new byte[layout.slots()][];
        boolean[] present = new boolean[layout.slots()];
        IntStream.range(0, layout.slots()).forEach(slot -> {
            Optional<Bytes> shard = blobbers.stream()
                    .flatMap(blobber -> soundShard(blobber, file, slot).stream())
                    .findFirst();
            present[slot] = shard.isPresent();
            shards[slot] = shard.map(bytes -> bytes.first(size)).orElseGet(() -> new byte[size]);
        });
        ReedSolomon.of(layout)
                .reconstruct(shards, present, IntStream.range(0, layout.data()).toArray(), 0, size);
        return Striping.join(layout, shards, (int) file.actualFileSize());
    }

    private Optional<Bytes> soundShard(Server blobber, ObjectRecord file, int slot) {
        int size = (int) file.size(slot);
        return blobber.machine()
                .disk()
                .safe(pathOf(blobber, file, slot))
                .filter(shard -> soundness.computeIfAbsent(
                        shard,
                        bytes -> new RangeProof(List.of(), List.of(), bytes.first(size))
                                .proves(file.roots(slot).validationRoot(), size, 0, (int) Limits.blocks(size))));
    }

    boolean isThere(Server blobber, ObjectRecord file, int slot) {
        return Files.exists(blobber.machine().path(String.join("/", pathOf(blobber, file, slot))));
    }

    /** What is not whole, by the ledger's account and by what is on the holders' disks. */
    Stream<String> flaws(LedgerView.Snapshot now, Cluster cluster) {
        Allocation allocation = now.allocation();
        if (!allocation.isHealthy()) {
            return Stream.of("the ledger has a slot that is not healthy");
        }
        return allocation.blobberDetails().stream()
                .flatMap(slot -> now.filesWithData().stream()
                        .filter(file -> !holds(cluster.withId(slot.blobberId()), file, slot.slot()))
                        .map(file -> slot.name() + " lacks a sound shard of " + file.path()));
    }

    List<String> folderOf(Server blobber) {
        return List.of("nodes", blobber.member().name(), "data", "shards", allocationId.hex());
    }

    List<String> pathOf(Server blobber, ObjectRecord file, int slot) {
        List<String> path = new ArrayList<>(folderOf(blobber));
        ShardStore.locate(Path.of(""), ShardStore.nameOf(file.content(slot)))
                .forEach(name -> path.add(name.toString()));
        return path;
    }
}
