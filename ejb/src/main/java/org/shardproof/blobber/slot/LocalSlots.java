package org.shardproof.blobber.slot;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.node.KeyedLocks;
import org.shardproof.node.database.Database;

/** All slots that the blobber holds. Only this class keeps their rows and their shard files consistent. */
public final class LocalSlots {
    private final Database database;
    private final ShardStore shards;
    private final Map<AllocationId, SlotTerms> terms = new ConcurrentHashMap<>();
    private final KeyedLocks locks = new KeyedLocks();

    /**
     * Allocations whose rows may be from a backup, or lost. Such rows cannot tell which shards are unused, so none is
     * deleted until they are found to match the ledger.
     */
    private final Set<AllocationId> unverified = ConcurrentHashMap.newKeySet();

    public LocalSlots(Database database, ShardStore shards) {
        this.database = database;
        this.shards = shards;
        database.read(entities -> entities.createQuery("select h from LocalSlotEntity h", LocalSlotEntity.class)
                        .getResultList())
                .forEach(row -> terms.put(row.terms().allocationId(), row.terms()));
        unverified.addAll(terms.keySet());
    }

    public ShardStore shards() {
        return shards;
    }

    public Set<AllocationId> allocationIds() {
        return Set.copyOf(terms.keySet());
    }

    public Optional<SlotTerms> terms(AllocationId allocationId) {
        return Optional.ofNullable(terms.get(allocationId));
    }

    /** Starts to hold an allocation, or takes its new terms. */
    public SlotTerms storeTerms(SlotTerms fresh) {
        AllocationId allocationId = fresh.allocationId();
        return terms(allocationId)
                .filter(fresh::equals)
                .orElseGet(() -> exclusively(allocationId, () -> {
                    if (!terms.containsKey(allocationId) && shards.hasAny(allocationId)) {
                        unverified.add(allocationId);
                    }
                    // The rows decide, since a write that seemed to fail may have happened.
                    database.update(entities -> Optional.ofNullable(
                                    entities.find(LocalSlotEntity.class, allocationId.hex()))
                            .ifPresentOrElse(
                                    row -> row.updateTerms(fresh), () -> entities.persist(new LocalSlotEntity(fresh))));
                    terms.put(allocationId, fresh);
                    return fresh;
                }));
    }

    /**
     * Stores what the ledger says of the blobber's slot. Returns false if the ledger's marker is not in the blobber's
     * chain, which means that one of the two was restored from a backup.
     */
    public boolean compareWithLedger(Allocation allocation, Allocation.Slot slot) {
        AllocationId id = allocation.id();
        WriteMarker marker = slot.redeemed();
        RepairOrder order = slot.repair();
        OptionalLong number = marker == null ? OptionalLong.of(0) : read(id, local -> local.numberOf(marker));
        long redeemed = number.orElse(Long.MAX_VALUE);
        if (!read(id, local -> local.row().hasLedgerState(allocation, slot, redeemed))) {
            update(id, local -> local.row().storeLedgerState(allocation, slot, redeemed));
        }
        boolean agrees = number.isPresent() || (order != null && read(id, local -> local.isRebuiltBy(order.id())));
        if (!agrees) {
            unverified.add(id);
        } else if (unverified.contains(id)
                && (!allocation.isRecorded() || read(id, local -> local.hasVersion(allocation, slot.slot())))) {
            unverified.remove(id);
        }
        return agrees;
    }

    /** Switches to a rebuilt tree, unless a commit has come since that marker. */
    public void adopt(AllocationId allocationId, long latestMarker, Consumer<LocalSlot> switching) {
        shards.syncNames(allocationId);
        change(allocationId, local -> {
            ShardproofException.require(
                    local.row().latestMarker() == latestMarker,
                    ErrorCode.CONFLICT,
                    "a commit arrived during the rebuild");
            switching.accept(local);
        });
        unverified.remove(allocationId);
    }

    /** Checks only that the files exist. It skips the shards whose validation roots are known {@code gaps}. */
    public boolean hasMissingShard(AllocationId allocationId, List<Hash> gaps) {
        List<StoredTree.ShardName> page =
                read(allocationId, local -> local.tree().shardsAfter(""));
        while (!page.isEmpty()) {
            if (page.stream()
                    .map(StoredTree.ShardName::shard)
                    .anyMatch(shard -> !shards.has(allocationId, shard)
                            && gaps.stream().noneMatch(gap -> shard.endsWith(gap.hex()))
                            && isLost(allocationId, shard))) {
                return true;
            }
            String last = page.get(page.size() - 1).pathKey();
            page = read(allocationId, local -> local.tree().shardsAfter(last));
        }
        return false;
    }

    private boolean isLost(AllocationId allocationId, String shard) {
        shards.requireDisk();
        return exclusively(
                allocationId, () -> !shards.has(allocationId, shard) && read(allocationId, local -> local.uses(shard)));
    }

    public <T> T read(AllocationId allocationId, Function<LocalSlot, T> work) {
        return database.read(entities -> work.apply(new LocalSlot(entities, allocationId)));
    }

    public void update(AllocationId allocationId, Consumer<LocalSlot> work) {
        database.update(entities -> work.accept(new LocalSlot(entities, allocationId)));
    }

    /** Changes the tree, and the shard files with it. */
    public void change(AllocationId allocationId, Consumer<LocalSlot> work) {
        exclusively(allocationId, () -> {
            update(allocationId, work);
            return true;
        });
    }

    /** Runs while no shard of the allocation is committed or deleted. A file opened here stays readable afterwards. */
    public <T> T exclusively(AllocationId allocationId, Supplier<T> work) {
        return locks.holding(allocationId.hex(), work);
    }

    /** Deletes what markers up to that one retired. Files go before the rows do, so that a crash leaves no orphan. */
    public void deleteRetired(AllocationId allocationId, long markerNumber) {
        while (read(
                allocationId, local -> !local.tree().retired(markerNumber, 1).isEmpty())) {
            change(
                    allocationId,
                    local -> local.tree().deleteRetired(markerNumber).stream()
                            .flatMap(TreeEntry::shards)
                            .filter(shard -> !local.uses(shard))
                            .forEach(shard -> shards.delete(allocationId, ShardStore.nameOf(shard))));
        }
    }

    public List<AllocationId> withUnredeemedMarkers() {
        return database.read(entities -> entities.createQuery(
                        "select h.allocationId from LocalSlotEntity h where h.redeemedMarker < h.latestMarker",
                        String.class)
                .getResultStream()
                .map(AllocationId::new)
                .toList());
    }

    public List<AllocationId> withUnreportedLoss() {
        return database.read(entities -> entities.createQuery(
                        "select h.allocationId from LocalSlotEntity h where h.lossFound = true", String.class)
                .getResultStream()
                .map(AllocationId::new)
                .toList());
    }

    /** Deletes every shard that no tree names. */
    public void sweep(AllocationId allocationId) {
        shards.forEachName(allocationId, shard -> deleteIfUnused(allocationId, shard));
    }

    /** Deletes the files before the rows, so that after a crash the rows make the blobber finish the job. {@code others} deletes what else goes with them. */
    public void drop(AllocationId allocationId, Consumer<EntityManager> others) {
        exclusively(allocationId, () -> {
            shards.deleteAll(allocationId);
            database.update(entities -> {
                if (entities.find(LocalSlotEntity.class, allocationId.hex()) != null) {
                    new LocalSlot(entities, allocationId).delete();
                    others.accept(entities);
                }
            });
            unverified.remove(allocationId);
            terms.remove(allocationId);
            return true;
        });
    }

    public void deleteIfUnused(AllocationId allocationId, String shard) {
        exclusively(allocationId, () -> {
            boolean used = unverified.contains(allocationId) || read(allocationId, local -> local.uses(shard));
            if (!used) {
                shards.delete(allocationId, shard);
            }
            return used;
        });
    }
}
