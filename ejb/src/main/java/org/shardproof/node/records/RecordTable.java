package org.shardproof.node.records;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/** One allocation's object records, within one database transaction. */
public class RecordTable {
    protected static final int ROWS_AT_ONCE = 500;

    private final EntityManager entities;
    private final AllocationId allocationId;

    public RecordTable(EntityManager entities, AllocationId allocationId) {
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

    public Optional<ObjectRecord> find(Hash lookupHash) {
        return column("body", String.class, lookupHash).map(RecordTable::parse);
    }

    /** The level that the owner's mark asks of clients. */
    public int minClient() {
        return find(MinClient.PATH.lookupHash(allocationId))
                .map(MinClient::levelOf)
                .orElse(MinClient.FIRST_LEVEL);
    }

    /** The version in which a record last changed. */
    public Optional<Long> changedIn(Hash lookupHash) {
        return column("changedIn", Long.class, lookupHash);
    }

    public @Nullable ObjectRecord root() {
        return find(RemotePath.ROOT.lookupHash(allocationId)).orElse(null);
    }

    /** Page by page, so that a large directory is not in memory as rows and as objects at once. */
    public List<ObjectRecord> children(RemotePath directory) {
        List<ObjectRecord> children = new ArrayList<>();
        String after = "";
        do {
            Replies.ObjectPage page = page(directory.lookupHash(allocationId), after);
            children.addAll(page.objects());
            after = page.next();
        } while (!after.isEmpty());
        return children;
    }

    public TreeEditor<ObjectRecord> editor(Layout layout, boolean primary, Map<RemotePath, String> fileIds) {
        return new TreeEditor<>(
                root(),
                directory -> children(directory.path()),
                (path, fileId, children) ->
                        ObjectRecord.directory(allocationId, layout.slots(), primary, path, fileId, children),
                FileIds.chosen(fileIds));
    }

    /** Their paths must be free. */
    public void insert(List<ObjectRecord> records, long version) {
        persist(records, record -> new ObjectEntity(allocationId, record, version));
    }

    public void delete(Hash lookupHash) {
        entities.createQuery("delete from ObjectEntity o where o.lookupHash = ?1")
                .setParameter(1, lookupHash.hex())
                .executeUpdate();
    }

    public void deleteAll() {
        entities.createQuery("delete from ObjectEntity o where o.allocationId = ?1")
                .setParameter(1, allocationId.hex())
                .executeUpdate();
    }

    /** Rows are let go of at once: a second commit in this round may replace them, and they would fill the heap. */
    protected <T> void persist(List<T> items, Function<T, Object> row) {
        for (int at = 0; at < items.size(); at += ROWS_AT_ONCE) {
            List<Object> rows = items.subList(at, Math.min(items.size(), at + ROWS_AT_ONCE)).stream()
                    .map(row)
                    .toList();
            rows.forEach(entities::persist);
            entities.flush();
            rows.forEach(entities::detach);
        }
    }

    protected Hash lookupHash(ObjectRecord record) {
        return record.path().lookupHash(allocationId);
    }

    protected static ObjectRecord parse(String json) {
        return Json.parse(json, ObjectRecord.class);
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
                .map(RecordTable::parse)
                .toList();
    }
}
