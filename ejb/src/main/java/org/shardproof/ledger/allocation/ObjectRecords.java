package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;
import org.shardproof.node.records.RecordTable;

/** The tree of one allocation, as the ledger records it. */
public final class ObjectRecords extends RecordTable {

    private final EntityManager entities;
    private final AllocationId allocationId;

    /** As much of a record as it takes to follow a block or a byte down the tree. */
    public record Weight(String name, Hash lookupHash, String type, Long units) {
        public Weight(String name, String lookupHash, String type, Long units) {
            this(name, new Hash(lookupHash), type, units);
        }
    }

    /** A file, and a block or byte within it. */
    public record FileOffset(Hash lookupHash, long offset) {}

    ObjectRecords(EntityManager entities, AllocationId allocationId) {
        super(entities, allocationId);
        this.entities = entities;
        this.allocationId = allocationId;
    }

    public long countIn(Hash directoryHash) {
        return entities.createQuery(
                        "select count(o) from ObjectEntity o where o.allocationId = ?1 and o.parentHash = ?2",
                        Long.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, directoryHash.hex())
                .getSingleResult();
    }

    /** A part of a directory, as people expect to see it. */
    public List<ObjectRecord> byName(Hash directoryHash, int offset, int limit) {
        return entities.createQuery(
                        "select o.lookupHash from ObjectEntity o where o.allocationId = ?1 and o.parentHash = ?2 order by o.objectType, o.name",
                        String.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, directoryHash.hex())
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultStream()
                .flatMap(hash -> find(new Hash(hash)).stream())
                .toList();
    }

    public Protection protection() {
        AllocationEntity allocation = entities.find(AllocationEntity.class, allocationId.hex());
        return new Protection(this::pathsIn, Withdrawal.reachOf(allocation.withdrawal()));
    }

    List<RemotePath> pathsIn(RemotePath directory) {
        return children(directory).stream().map(ObjectRecord::path).toList();
    }

    /** Whether the mark shuts out the first clients, which makes the allocation a volume. */
    public boolean isMarked() {
        return minClient() > MinClient.FIRST_LEVEL;
    }

    /** 0 if there is no such record. */
    public long shardSize(Hash lookupHash, int slot) {
        return find(lookupHash).map(file -> file.size(slot)).orElse(0L);
    }

    /** Empty files too. */
    public long files() {
        return entities.createQuery(
                        "select count(o) from ObjectEntity o where o.allocationId = ?1 and o.objectType = 'f'",
                        Long.class)
                .setParameter(1, allocationId.hex())
                .getSingleResult();
    }

    /** Without empty files, which are whole in their records and so cannot be lost. */
    public long filesChangedAfter(long version) {
        return entities.createQuery(
                        "select count(o) from ObjectEntity o where o.allocationId = ?1 and o.objectType = 'f'"
                                + " and o.bytes > 0 and o.changedIn > ?2",
                        Long.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, version)
                .getSingleResult();
    }

    /** The lookup hash of the file that a challenge's seed picks, or the empty text if no file has a block. */
    public Hash pickedBy(long seed, int slot) {
        ObjectRecord root = root();
        return root == null || root.numOfBlocks() == 0
                ? Hash.NONE
                : descend(
                                lookupHash(root),
                                slot == Layout.PRIMARY ? "wholeBlocks" : "blocks",
                                List.of(Challenge.block(seed, root.blocks(slot)) - 1))
                        .get(0)
                        .lookupHash();
    }

    /** One of a slot's bytes. {@code below} draws evenly from 0 up to its argument. */
    public Optional<FileOffset> drawByte(int slot, LongUnaryOperator below) {
        return drawBytes(slot, 1, below).stream().findFirst();
    }

    /** So many of them, each drawn by itself, in path order. There are none if the slot has no bytes. */
    public List<FileOffset> drawBytes(int slot, long count, LongUnaryOperator below) {
        ObjectRecord root = root();
        return root == null || root.size() == 0
                ? List.of()
                : descend(
                        lookupHash(root),
                        slot == Layout.PRIMARY ? "wholeBytes" : "bytes",
                        LongStream.generate(() -> below.applyAsLong(root.size(slot)))
                                .limit(count)
                                .sorted()
                                .boxed()
                                .toList());
    }

    /** Keeps what the edit replaces, in place of what the edit before it replaced. */
    void apply(TreeEditor.Edit<ObjectRecord> edit, long version) {
        forgetUndo();
        Map<Hash, Optional<ObjectRecord>> earlier = new HashMap<>();
        edit.written().forEach(record -> earlier.put(lookupHash(record), Optional.empty()));
        for (ObjectRecord displaced : edit.displaced()) {
            earlier.put(lookupHash(displaced), Optional.of(displaced));
            delete(lookupHash(displaced));
        }
        persist(
                List.copyOf(earlier.entrySet()),
                at -> new UndoEntity(allocationId, at.getKey(), at.getValue().orElse(null)));
        insert(edit.written(), version);
    }

    /** Puts back what the latest edit replaced, and returns that. */
    List<ObjectRecord> undo(long version) {
        undone("lookupHash").forEach(hash -> delete(new Hash(hash)));
        List<ObjectRecord> earlier = undone("body").stream()
                .filter(Objects::nonNull)
                .map(RecordTable::parse)
                .toList();
        insert(earlier, version);
        forgetUndo();
        return earlier;
    }

    /** The file that lacks the shard, unless it has been moved, replaced or removed. */
    public Optional<ObjectRecord> fileOf(MissingShard gap, int slot) {
        return find(gap.pathHash()).filter(file -> gap.isOf(file, slot));
    }

    /** Returns whether no record is left. */
    public boolean clearSome() {
        List<String> some = entities.createQuery(
                        "select o.lookupHash from ObjectEntity o where o.allocationId = ?1", String.class)
                .setParameter(1, allocationId.hex())
                .setMaxResults(ROWS_AT_ONCE)
                .getResultList();
        some.forEach(hash -> delete(new Hash(hash)));
        forgetUndo();
        return some.size() < ROWS_AT_ONCE;
    }

    private List<String> undone(String field) {
        return entities.createQuery("select u." + field + " from UndoEntity u where u.allocationId = ?1", String.class)
                .setParameter(1, allocationId.hex())
                .getResultList();
    }

    void forgetUndo() {
        entities.createQuery("delete from UndoEntity u where u.allocationId = ?1")
                .setParameter(1, allocationId.hex())
                .executeUpdate();
    }

    /** Finds the files that have the units at those rising offsets, counting blocks or bytes in path order. It reads no directory twice. */
    private List<FileOffset> descend(Hash directoryHash, String field, List<Long> offsets) {
        List<FileOffset> found = new ArrayList<>();
        Iterator<Weight> children = weightsBelow(directoryHash, field);
        long before = 0;
        while (found.size() < offsets.size()) {
            Weight child = children.next();
            List<Long> within = new ArrayList<>();
            for (int i = found.size(); i < offsets.size() && offsets.get(i) - before < child.units(); i++) {
                within.add(offsets.get(i) - before);
            }
            if (!child.type().equals(TreeNode.DIRECTORY)) {
                within.forEach(offset -> found.add(new FileOffset(child.lookupHash(), offset)));
            } else if (!within.isEmpty()) {
                found.addAll(descend(child.lookupHash(), field, within));
            }
            before += child.units();
        }
        return found;
    }

    private Iterator<Weight> weightsBelow(Hash directoryHash, String field) {
        return entities.createQuery(
                        "select new " + Weight.class.getName() + "(o.name, o.lookupHash, o.objectType, o." + field + ")"
                                + " from ObjectEntity o where o.allocationId = ?1 and o.parentHash = ?2",
                        Weight.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, directoryHash.hex())
                .getResultStream()
                .sorted(Comparator.comparing(child -> new RemotePath(child.name())))
                .iterator();
    }
}
