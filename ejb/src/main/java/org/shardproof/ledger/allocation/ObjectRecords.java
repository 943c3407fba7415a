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
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/** The tree of one allocation, as the ledger records it. */
public final class ObjectRecords {
    private static final int ROWS_AT_ONCE = 500;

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
        this.entities = entities;
        this.allocationId = allocationId;
    }

    /** A page of a directory's records, or, with an empty {@code directoryHash}, of all files. */
    public Replies.ObjectPage page(Hash directoryHash, String after) {
        List<ObjectRecord> records = directoryHash.isEmpty()
                ? select("objectType", TreeNode.FILE, after, Replies.OBJECTS_PER_PAGE)
                : select("parentHash", directoryHash.hex(), after, Replies.OBJECTS_PER_PAGE);
        boolean more = records.size() == Replies.OBJECTS_PER_PAGE;
        return new Replies.ObjectPage(
                records, more ? lookupHash(records.get(records.size() - 1)).hex() : "");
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

    public Optional<ObjectRecord> find(Hash lookupHash) {
        return column("body", String.class, lookupHash).map(ObjectRecords::parse);
    }

    /** The level that the owner's mark asks of clients. */
    public int minClient() {
        return find(MinClient.PATH.lookupHash(allocationId))
                .map(MinClient::levelOf)
                .orElse(MinClient.FIRST_LEVEL);
    }

    /** Whether the mark shuts out the first clients, which makes the allocation a volume. */
    public boolean isMarked() {
        return minClient() > MinClient.FIRST_LEVEL;
    }

    /** The version in which a record last changed. */
    public Optional<Long> changedIn(Hash lookupHash) {
        return column("changedIn", Long.class, lookupHash);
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
                                root,
                                slot == Layout.PRIMARY ? "wholeBlocks" : "blocks",
                                Challenge.block(seed, root.blocks(slot)) - 1)
                        .lookupHash();
    }

    /** One of a slot's bytes. {@code below} draws evenly from 0 up to its argument. */
    public Optional<FileOffset> drawByte(int slot, LongUnaryOperator below) {
        return Optional.ofNullable(root())
                .filter(root -> root.size() > 0)
                .map(root -> descend(
                        root, slot == Layout.PRIMARY ? "wholeBytes" : "bytes", below.applyAsLong(root.size(slot))));
    }

    TreeEditor<ObjectRecord> editor(AllocationEntity allocation, Map<RemotePath, String> fileIds) {
        return new TreeEditor<>(
                root(),
                this::children,
                (path, fileId, children) -> ObjectRecord.directory(
                        allocationId, allocation.layout().slots(), allocation.hasPrimary(), path, fileId, children),
                FileIds.chosen(fileIds));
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
        insert(
                List.copyOf(earlier.entrySet()),
                at -> new UndoEntity(allocationId, at.getKey(), at.getValue().orElse(null)));
        insert(edit.written(), record -> new ObjectEntity(allocationId, record, version));
    }

    /** Puts back what the latest edit replaced, and returns that. */
    List<ObjectRecord> undo(long version) {
        undone("lookupHash").forEach(hash -> delete(new Hash(hash)));
        List<ObjectRecord> earlier = undone("body").stream()
                .filter(Objects::nonNull)
                .map(ObjectRecords::parse)
                .toList();
        insert(earlier, record -> new ObjectEntity(allocationId, record, version));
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

    private void delete(Hash lookupHash) {
        entities.createQuery("delete from ObjectEntity o where o.lookupHash = ?1")
                .setParameter(1, lookupHash.hex())
                .executeUpdate();
    }

    /** Rows are let go of at once: a second commit in this round may replace them, and they would fill the heap. */
    private <T> void insert(List<T> items, Function<T, Object> row) {
        for (int at = 0; at < items.size(); at += ROWS_AT_ONCE) {
            List<Object> rows = items.subList(at, Math.min(items.size(), at + ROWS_AT_ONCE)).stream()
                    .map(row)
                    .toList();
            rows.forEach(entities::persist);
            entities.flush();
            rows.forEach(entities::detach);
        }
    }

    private @Nullable ObjectRecord root() {
        return find(RemotePath.ROOT.lookupHash(allocationId)).orElse(null);
    }

    /** Page by page, so that a large directory is not in memory as rows and as objects at once. */
    private List<ObjectRecord> children(ObjectRecord directory) {
        List<ObjectRecord> children = new ArrayList<>();
        String after = "";
        do {
            Replies.ObjectPage page = page(lookupHash(directory), after);
            children.addAll(page.objects());
            after = page.next();
        } while (!after.isEmpty());
        return children;
    }

    /** Finds the file that has the unit with that offset, counting the files' blocks or bytes in path order. */
    private FileOffset descend(ObjectRecord root, String field, long offset) {
        long remaining = offset;
        Weight node = new Weight("", lookupHash(root), TreeNode.DIRECTORY, 0L);
        while (node.type().equals(TreeNode.DIRECTORY)) {
            Iterator<Weight> children = weightsBelow(node.lookupHash(), field);
            for (node = children.next(); remaining >= node.units(); node = children.next()) {
                remaining -= node.units();
            }
        }
        return new FileOffset(node.lookupHash(), remaining);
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

    private <T> Optional<T> column(String field, Class<T> type, Hash lookupHash) {
        return entities.createQuery(
                        "select o." + field + " from ObjectEntity o where o.lookupHash = ?1 and o.allocationId = ?2",
                        type)
                .setParameter(1, lookupHash.hex())
                .setParameter(2, allocationId.hex())
                .getResultStream()
                .findFirst();
    }

    /** Ordered by all of the index's columns, which is what lets the database stop at the limit. */
    private List<ObjectRecord> select(String field, String value, String after, int limit) {
        return entities.createQuery(
                        "select o.body from ObjectEntity o where o.allocationId = ?1 and o." + field
                                + " = ?2 and o.lookupHash > ?3" + " order by o.allocationId, o." + field
                                + ", o.lookupHash",
                        String.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, value)
                .setParameter(3, after)
                .setMaxResults(limit)
                .getResultStream()
                .map(ObjectRecords::parse)
                .toList();
    }

    private Hash lookupHash(ObjectRecord record) {
        return record.path().lookupHash(allocationId);
    }

    private static ObjectRecord parse(String json) {
        return Json.parse(json, ObjectRecord.class);
    }
}
