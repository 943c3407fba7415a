package org.shardproof.blobber.slot;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.tree.DraftTree;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.share.ShareRepository;
import org.shardproof.node.version.VersionLog;

/** The rows of the slot that this blobber holds in one allocation, within one database transaction. */
public final class LocalSlot {
    private final EntityManager entities;
    private final AllocationId allocationId;
    private final LocalSlotEntity row;

    LocalSlot(EntityManager entities, AllocationId allocationId) {
        LocalSlotEntity found = entities.find(LocalSlotEntity.class, allocationId.hex());
        if (found == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "this blobber holds nothing of the allocation");
        }
        this.entities = entities;
        this.allocationId = allocationId;
        this.row = found;
    }

    public LocalSlotEntity row() {
        return row;
    }

    public StoredTree tree() {
        return new StoredTree(entities, allocationId, row.treeId());
    }

    /** A Züs client's allocation has none, whatever its paths. */
    public Protection protection() {
        return new Protection(
                directory -> tree().at(directory)
                        .filter(entry -> row.terms().signedRequests())
                        .map(entry -> tree().children(entry.ref()).stream()
                                .map(Ref::path)
                                .toList())
                        .orElse(List.of()),
                Withdrawal.reachOf(row.withdrawal()));
    }

    public DraftTree draft(DraftTree.Id id) {
        return new DraftTree(new StoredTree(entities, allocationId, id.treeId()), id.overlay() ? tree() : null);
    }

    /** Whether the latest marker is for a commit of the owner's that can no longer be undone. */
    public boolean isSettled() {
        WriteMarker latest = latestMarker();
        return latest != null
                && !latest.isRollback()
                && latest.clientId().equals(row.terms().owner().id())
                && !tree().hasPreCommit();
    }

    /** The marker of the latest commit, if that commit can still be rolled back. */
    public Optional<MarkerEntity> unsettledMarker() {
        return tree().hasPreCommit()
                ? markersFrom(row.latestMarker(), 1).stream().findFirst()
                : Optional.empty();
    }

    public @Nullable WriteMarker latestMarker() {
        return marker(row.latestMarker());
    }

    public @Nullable WriteMarker marker(long number) {
        return markersFrom(number, 1).stream()
                .filter(found -> found.number() == number)
                .map(MarkerEntity::marker)
                .findFirst()
                .orElse(null);
    }

    /** Oldest first. The chain starts at the first write, or at the latest repair. */
    public List<MarkerEntity> markersFrom(long number, int limit) {
        return entities.createQuery(
                        "select m from MarkerEntity m where m.allocationId = ?1 and m.number >= ?2 order by m.allocationId, m.number",
                        MarkerEntity.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, number)
                .setMaxResults(limit)
                .getResultList();
    }

    /** The markers with that root and time, newest first. */
    public List<MarkerEntity> markersOf(Hash allocationRoot, long timestamp) {
        return entities.createQuery(
                        "select m from MarkerEntity m where m.allocationId = ?1 and m.signedAt = ?2 and m.allocationRoot = ?3 order by m.number desc",
                        MarkerEntity.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, timestamp)
                .setParameter(3, allocationRoot.hex())
                .getResultList();
    }

    /** Empty when the marker is not in this chain. */
    public OptionalLong numberOf(WriteMarker marker) {
        return markersOf(marker.allocationRoot(), marker.timestamp()).stream()
                .filter(found -> marker.saysTheSameAs(found.marker()))
                .mapToLong(MarkerEntity::number)
                .findFirst();
    }

    /** Whether the chain starts with the marker of that repair. */
    public boolean isRebuiltBy(String repairId) {
        return markersFrom(0, 1).stream().anyMatch(first -> first.repairId().equals(repairId));
    }

    /**
     * Whether the tree grew from the marker that the ledger has. One from a backup may name shards that are gone, and so may
     * one that a rebuild switched to and has not redeemed, since its gaps are not on record yet.
     */
    public boolean continues(@Nullable WriteMarker redeemed) {
        return redeemed == null
                ? markersFrom(0, 1).stream().allMatch(first -> first.repairId().isEmpty())
                : numberOf(redeemed).isPresent();
    }

    /** Whether the tree is that version's, or one commit past it. */
    boolean hasVersion(Allocation allocation, int slot) {
        WriteMarker latest = latestMarker();
        return latest == null
                ? allocation.version().isEmpty()
                : latest.allocationRoot().equals(allocation.version().root(slot))
                        || allocation.isOvertakenBy(latest, slot);
    }

    public void append(WriteMarker marker) {
        entities.persist(new MarkerEntity(marker, row.nextMarker(), "", seal()));
    }

    /** Switches to a rebuilt tree, whose marker starts a new chain. */
    public void adopt(DraftTree.Id draft, WriteMarker marker, String repairId) {
        deleteMarkers();
        long number = row.nextMarker();
        if (draft.overlay()) {
            tree().settle(number);
            tree().merge(new StoredTree(entities, allocationId, draft.treeId()));
        } else {
            row.switchTo(draft.treeId());
            dropOtherTrees();
        }
        entities.persist(new MarkerEntity(marker, number, repairId, seal()));
    }

    /** Puts a new ledger's marker in place of a former ledger's for the same tree, unless a later one has come. */
    public void renew(long number, WriteMarker marker) {
        if (row.latestMarker() == number) {
            markersFrom(number, 1).get(0).replace(marker);
        }
    }

    /** The seal of the tree before that marker's, if there was one. */
    public Hash sealBefore(long number) {
        return markersFrom(number - 1, 1).stream()
                .filter(earlier -> earlier.number() < number)
                .map(MarkerEntity::seal)
                .findFirst()
                .orElse(Hash.NONE);
    }

    /** Returns whether there were any. */
    public boolean dropOtherTrees() {
        return entities.createQuery("delete from RefEntity r where r.allocationId = ?1 and r.treeId <> ?2")
                        .setParameter(1, allocationId.hex())
                        .setParameter(2, row.treeId())
                        .executeUpdate()
                > 0;
    }

    public boolean uses(ShardContent shard) {
        return uses(ShardStore.nameOf(shard));
    }

    public boolean uses(String shard) {
        return Stream.of("shard", "thumbnail")
                .anyMatch(column -> !entities.createQuery(
                                "select r.id from RefEntity r where r.allocationId = ?1 and r." + column + " = ?2",
                                Long.class)
                        .setParameter(1, allocationId.hex())
                        .setParameter(2, shard)
                        .setMaxResults(1)
                        .getResultList()
                        .isEmpty());
    }

    void delete() {
        deleteMarkers();
        entities.createQuery("delete from RefEntity r where r.allocationId = ?1")
                .setParameter(1, allocationId.hex())
                .executeUpdate();
        new ShareRepository(entities).clear(allocationId);
        new VersionLog(entities, allocationId).clear();
        entities.remove(row);
    }

    private Hash seal() {
        return tree().at(RemotePath.ROOT).map(root -> root.metadata().seal()).orElse(Hash.NONE);
    }

    private void deleteMarkers() {
        entities.createQuery("delete from MarkerEntity m where m.allocationId = ?1")
                .setParameter(1, allocationId.hex())
                .executeUpdate();
    }
}
