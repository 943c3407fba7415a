package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/** The tree of one allocation, as the ledger records it. */
public final class ObjectRecords {
    private final EntityManager entities;
    private final String allocationId;

    public ObjectRecords(EntityManager entities, String allocationId) {
        this.entities = entities;
        this.allocationId = allocationId;
    }

    /** A page of a directory's records, or, with an empty {@code directoryHash}, of all files. */
    public Replies.ObjectPage page(String directoryHash, String after) {
        List<ObjectRecord> records = directoryHash.isEmpty()
                ? select("objectType", TreeNode.FILE, after, Replies.OBJECTS_PER_PAGE)
                : select("parentHash", directoryHash, after, Replies.OBJECTS_PER_PAGE);
        boolean more = records.size() == Replies.OBJECTS_PER_PAGE;
        return new Replies.ObjectPage(records, more ? lookupHash(records.get(records.size() - 1)) : "");
    }

    /** The version in which a record last changed. */
    public OptionalLong changedIn(String lookupHash) {
        return entities.createQuery(
                        "select o.changedIn from ObjectEntity o where o.lookupHash = ?1 and o.allocationId = ?2",
                        Long.class)
                .setParameter(1, lookupHash)
                .setParameter(2, allocationId)
                .getResultStream()
                .mapToLong(Long::longValue)
                .findFirst();
    }

    public long filesChangedAfter(long version) {
        return entities.createQuery(
                        "select count(o) from ObjectEntity o where o.allocationId = ?1 and o.objectType = 'f' and o.changedIn > ?2",
                        Long.class)
                .setParameter(1, allocationId)
                .setParameter(2, version)
                .getSingleResult();
    }

    /** The lookup hash of the file that a challenge's seed picks, or the empty text if no file has a block. */
    public String pickedBy(long seed) {
        ObjectRecord node = root();
        if (node == null || node.numOfBlocks() == 0) {
            return "";
        }
        long remaining = Challenge.block(seed, node.numOfBlocks());
        while (node.isDirectory()) {
            Iterator<ObjectRecord> children = children(node).stream()
                    .sorted(Comparator.comparing(ObjectRecord::path, RemotePath.ORDER))
                    .iterator();
            for (node = children.next(); remaining > node.numOfBlocks(); node = children.next()) {
                remaining -= node.numOfBlocks();
            }
        }
        return lookupHash(node);
    }

    /** The size of each shard of a file, or 0 if there is no such record. */
    public long shardSize(String lookupHash) {
        return entities.createQuery(
                        "select o.body from ObjectEntity o where o.lookupHash = ?1 and o.allocationId = ?2",
                        String.class)
                .setParameter(1, lookupHash)
                .setParameter(2, allocationId)
                .getResultStream()
                .mapToLong(json -> Json.parse(json, ObjectRecord.class).size())
                .findFirst()
                .orElse(0);
    }

    TreeEditor<ObjectRecord> editor(Layout layout, Map<String, String> fileIds) {
        return new TreeEditor<>(
                root(),
                this::children,
                (path, fileId, children) ->
                        ObjectRecord.directory(allocationId, layout.slots(), path, fileId, children),
                FileIds.chosen(fileIds));
    }

    void apply(TreeEditor.Edit<ObjectRecord> edit, long version) {
        for (ObjectRecord displaced : edit.displaced()) {
            entities.createQuery("delete from ObjectEntity o where o.lookupHash = ?1")
                    .setParameter(1, lookupHash(displaced))
                    .executeUpdate();
        }
        List<ObjectEntity> rows = edit.written().stream()
                .map(record -> new ObjectEntity(allocationId, record, version))
                .toList();
        rows.forEach(entities::persist);
        entities.flush();
        // A second commit in this round may replace them, and every later query would compare them for changes.
        rows.forEach(entities::detach);
    }

    private @Nullable ObjectRecord root() {
        List<ObjectRecord> found =
                select("parentHash", RemotePath.lookupHash(allocationId, RemotePath.parent(RemotePath.ROOT)), "", 1);
        return found.isEmpty() ? null : found.get(0);
    }

    private List<ObjectRecord> children(ObjectRecord directory) {
        return select("parentHash", lookupHash(directory), "", Limits.DIRECTORY_ENTRIES);
    }

    /** Ordered by all of the index's columns, which is what lets the database stop at the limit. */
    private List<ObjectRecord> select(String field, String value, String after, int limit) {
        return entities.createQuery(
                        "select o.body from ObjectEntity o where o.allocationId = ?1 and o." + field
                                + " = ?2 and o.lookupHash > ?3" + " order by o.allocationId, o." + field
                                + ", o.lookupHash",
                        String.class)
                .setParameter(1, allocationId)
                .setParameter(2, value)
                .setParameter(3, after)
                .setMaxResults(limit)
                .getResultStream()
                .map(json -> Json.parse(json, ObjectRecord.class))
                .toList();
    }

    private String lookupHash(ObjectRecord record) {
        return RemotePath.lookupHash(allocationId, record.path());
    }
}
