package org.shardproof.blobber.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.persistence.EntityManager;
import jakarta.persistence.Query;
import jakarta.persistence.TypedQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/** A directory tree in the database. Reads and edits see the latest commit, settled or not. */
public final class StoredTree {
    private static final String PHASE = RefEntity.Phase.class.getName();
    private static final String CURRENT = " and r.retiredBy = 0 and r.phase <> " + PHASE + ".REMOVED";
    private static final String ROWS = "select new " + Row.class.getName() + "(r.id, r.phase, r.body, r.metadata)";
    private static final String LENGTHS = "select length(r.body) + length(r.metadata)";

    /** Paths such as /a.txt sort between /a and /a/b. */
    private static final String BELOW =
            "r.pathKey >= ?2 and r.pathKey < ?3 and (r.pathKey = ?2 or r.pathKey >= ?4)" + CURRENT;

    private static final int ROWS_AT_ONCE = 500;

    private final EntityManager entities;
    private final AllocationId allocationId;
    private final String treeId;

    public record Row(Long id, RefEntity.Phase phase, String body, String metadata) {
        public TreeEntry entry() {
            return new TreeEntry(Json.parse(body, Ref.class), Json.parse(metadata, EntryMetadata.class));
        }
    }

    public record ShardName(String pathKey, String shard) {}

    /** {@code remaining} counts the matches from the first of these rows on. */
    public record Page(List<Row> rows, long remaining) {}

    public StoredTree(EntityManager entities, AllocationId allocationId, String treeId) {
        this.entities = entities;
        this.allocationId = allocationId;
        this.treeId = treeId;
    }

    /** Absent before the first write. */
    public Optional<Ref> root() {
        return at(RemotePath.ROOT).map(TreeEntry::ref);
    }

    public Optional<TreeEntry> at(RemotePath path) {
        return find(path.lookupHash(allocationId)).map(Row::entry);
    }

    public Optional<Row> find(Hash lookupHash) {
        return query(ROWS, "r.lookupHash = ?2" + CURRENT, Row.class, lookupHash.hex())
                .getResultStream()
                .findFirst();
    }

    /** Whatever is kept for a path, current or not. */
    public List<Row> versions(Hash lookupHash) {
        return query(ROWS, "r.lookupHash = ?2", Row.class, lookupHash.hex()).getResultList();
    }

    /** In path order. */
    public List<Ref> children(Ref directory) {
        return allChildren(directory, "select r.body", String.class, json -> Json.parse(json, Ref.class));
    }

    public List<Row> children(Ref directory, int offset, int limit) {
        return childQuery(ROWS, Row.class, directory, RemotePath.NONE)
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultList();
    }

    /** The stored length of those children, which is about what a reply with them has. */
    public long lengthOfChildren(Ref directory, int offset, int limit) {
        return sum(childQuery(LENGTHS, Integer.class, directory, RemotePath.NONE)
                .setFirstResult(offset)
                .setMaxResults(limit));
    }

    /** The same for at most so many of the entries at and below a path. */
    public long lengthBelow(RemotePath path, int limit) {
        return sum(query(LENGTHS, BELOW, Integer.class, boundsOf(path)).setMaxResults(limit));
    }

    /** Those that were added or changed after that time, newest first. */
    public List<Row> changedAfter(long time, int offset, int limit) {
        return query(ROWS, "r.updatedAt > ?2" + CURRENT + " order by r.updatedAt desc, r.pathKey", Row.class, time)
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultList();
    }

    /** From the rows' keys, so that a row that cannot be read is still found. */
    public List<RemotePath> pathsAfter(RemotePath path, int limit) {
        return query(
                        "select r.pathKey",
                        "r.pathKey > ?2" + CURRENT + " order by r.treeId, r.pathKey",
                        String.class,
                        RefEntity.pathKey(path))
                .setMaxResults(limit)
                .getResultStream()
                .map(key -> new RemotePath(new String(Hashes.unhex(key), UTF_8)))
                .toList();
    }

    /** The names of the files' shards, in pages that each give where the next starts. */
    public List<ShardName> shardsAfter(String pathKey) {
        return query(
                        "select new " + ShardName.class.getName() + "(r.pathKey, r.shard)",
                        "r.pathKey > ?2 and r.shard <> ''" + CURRENT + " order by r.treeId, r.pathKey",
                        ShardName.class,
                        pathKey)
                .setMaxResults(ROWS_AT_ONCE)
                .getResultList();
    }

    /** A page of what lies at and below a path. */
    public Page below(RemotePath path, RefsQuery wanted) {
        Object[] bounds = boundsOf(path);
        String where = BELOW
                + " and r.objectType like ?5 and r.pathLevel between ?6 and ?7 and r.updatedAt > ?8"
                + (wanted.byUpdate()
                        ? " and (r.updatedAt > ?10 or (r.updatedAt = ?10 and r.pathKey > ?9))"
                        : " and r.pathKey > ?9");
        Object[] values = {
            bounds[0],
            bounds[1],
            bounds[2],
            wanted.fileType() + "%",
            (int) Math.min(wanted.level(), Integer.MAX_VALUE),
            wanted.level() == 0 ? Integer.MAX_VALUE : (int) Math.min(wanted.level(), Integer.MAX_VALUE),
            wanted.updatedAfter(),
            RefEntity.pathKey(wanted.offsetPath()),
            wanted.offsetDate()
        };
        Object[] used = Arrays.copyOf(values, values.length - (wanted.byUpdate() ? 0 : 1));
        String order = wanted.byUpdate() ? " order by r.updatedAt, r.pathKey" : " order by r.treeId, r.pathKey";
        return new Page(
                query(ROWS, where + order, Row.class, used)
                        .setMaxResults((int) wanted.pageLimit())
                        .getResultList(),
                query("select count(r)", where, Long.class, used).getSingleResult());
    }

    public TreeEditor<TreeEntry> editor(Map<RemotePath, String> fileIds, long now) {
        return new TreeEditor<>(
                at(RemotePath.ROOT).orElse(null),
                directory -> entries(directory.ref()),
                (path, fileId, children) -> TreeEntry.directory(allocationId, path, fileId, children, now),
                FileIds.chosen(fileIds));
    }

    /** Makes the latest commit final. What it replaced is retired by that marker. */
    public void settle(long markerNumber) {
        resolve(RefEntity.Phase.REMOVED, RefEntity.Phase.ADDED, markerNumber);
    }

    /** Whether the latest commit can still be undone. Every commit writes a root. */
    public boolean hasPreCommit() {
        return !query("select r.id", "r.phase = ?2", Long.class, RefEntity.Phase.ADDED)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    /** Settles the previous commit, and applies this one so that it can be undone. */
    public void preCommit(TreeEditor.Edit<TreeEntry> edit, long markerNumber) {
        settle(markerNumber);
        for (TreeEntry displaced : edit.displaced()) {
            update(
                    "r.phase = ?2",
                    "r.lookupHash = ?3 and r.retiredBy = 0",
                    RefEntity.Phase.REMOVED,
                    displaced.ref().lookupHash().hex());
        }
        insert(edit.written(), RefEntity.Phase.ADDED);
    }

    /** Undoes the latest commit. */
    public void rollBack(long markerNumber) {
        resolve(RefEntity.Phase.ADDED, RefEntity.Phase.REMOVED, markerNumber);
    }

    /** Adds settled rows, for a tree that is being rebuilt. */
    public void add(List<TreeEntry> entries) {
        insert(entries, RefEntity.Phase.COMMITTED);
    }

    /** In path order. */
    List<TreeEntry> entries(Ref directory) {
        return allChildren(directory, ROWS, Row.class, Row::entry);
    }

    /** Retires a settled row, so that clean-up comes to its shards. Returns false if there is none. */
    boolean retire(Hash lookupHash) {
        return update(
                        "r.phase = ?2, r.retiredBy = 1",
                        "r.lookupHash = ?3" + CURRENT,
                        RefEntity.Phase.RETIRED,
                        lookupHash.hex())
                > 0;
    }

    /** For an overlay: notes the entries of the tree below that it replaces or removes. */
    void hide(List<TreeEntry> entries) {
        insert(entries, RefEntity.Phase.REMOVED);
    }

    boolean hidesRoot() {
        return versions(RemotePath.ROOT.lookupHash(allocationId)).stream()
                .anyMatch(row -> row.phase() == RefEntity.Phase.REMOVED);
    }

    /** Their lookup hashes. */
    Set<String> hiddenIn(Ref directory) {
        return Set.copyOf(query(
                        "select r.lookupHash",
                        "r.parentHash = ?2 and r.phase = ?3",
                        String.class,
                        directory.lookupHash().hex(),
                        RefEntity.Phase.REMOVED)
                .getResultList());
    }

    /** Takes over an overlay's rows in place of those that it hides. The latest commit must be settled. */
    public void merge(StoredTree overlay) {
        TypedQuery<String> hidden =
                overlay.query("select r.lookupHash", "r.phase = ?2", String.class, RefEntity.Phase.REMOVED);
        hidden.getResultList().forEach(hash -> retire(new Hash(hash)));
        Query delete = entities.createQuery("delete from RefEntity r where r.treeId = ?1 and r.phase = ?2");
        overlay.bind(delete, RefEntity.Phase.REMOVED);
        delete.executeUpdate();
        overlay.update("r.treeId = ?2", "r.phase <> ?3", treeId, RefEntity.Phase.REMOVED);
    }

    /** The number of the oldest marker that retired a row which is still here. */
    public Optional<Long> firstRetiringMarker() {
        return Optional.ofNullable(query("select min(r.retiredBy)", "r.phase = ?2", Long.class, RefEntity.Phase.RETIRED)
                .getSingleResult());
    }

    public List<Row> retired(long markerNumber, int limit) {
        return query(ROWS, "r.phase = ?2 and r.retiredBy <= ?3", Row.class, RefEntity.Phase.RETIRED, markerNumber)
                .setMaxResults(limit)
                .getResultList();
    }

    /** Deletes and returns some of the entries that markers up to that one retired. */
    public List<TreeEntry> deleteRetired(long markerNumber) {
        List<Row> rows = retired(markerNumber, ROWS_AT_ONCE);
        rows.forEach(row -> entities.createQuery("delete from RefEntity r where r.id = ?1")
                .setParameter(1, row.id())
                .executeUpdate());
        return rows.stream().map(Row::entry).toList();
    }

    private void resolve(RefEntity.Phase dropped, RefEntity.Phase kept, long markerNumber) {
        update("r.phase = ?2, r.retiredBy = ?3", "r.phase = ?4", RefEntity.Phase.RETIRED, markerNumber, dropped);
        update("r.phase = ?2", "r.phase = ?3", RefEntity.Phase.COMMITTED, kept);
    }

    /** Rows are let go of at once, or a large commit would fill the heap with them. */
    private void insert(List<TreeEntry> entries, RefEntity.Phase phase) {
        for (int at = 0; at < entries.size(); at += ROWS_AT_ONCE) {
            List<RefEntity> rows = entries.subList(at, Math.min(entries.size(), at + ROWS_AT_ONCE)).stream()
                    .map(entry -> new RefEntity(treeId, entry, phase))
                    .toList();
            rows.forEach(entities::persist);
            entities.flush();
            rows.forEach(entities::detach);
        }
    }

    /** Page by page, so that a large directory is not in memory as rows and as objects at once. */
    private <T, N extends TreeNode<N>> List<N> allChildren(
            Ref directory, String select, Class<T> type, Function<T, N> parse) {
        List<N> children = new ArrayList<>();
        for (int full = 0; children.size() == full; full += ROWS_AT_ONCE) {
            childQuery(
                            select,
                            type,
                            directory,
                            full == 0 ? RemotePath.NONE : children.get(full - 1).path())
                    .setMaxResults(ROWS_AT_ONCE)
                    .getResultList()
                    .forEach(row -> children.add(parse.apply(row)));
        }
        return children;
    }

    /** The values for {@link #BELOW}. */
    private static Object[] boundsOf(RemotePath path) {
        String inside = RefEntity.pathKey(path.child(""));
        return new Object[] {
            RefEntity.pathKey(path),
            inside.substring(0, inside.length() - 2) + RefEntity.pathKey(new RemotePath("0")),
            inside
        };
    }

    private static long sum(TypedQuery<Integer> lengths) {
        return lengths.getResultStream().mapToLong(Integer::longValue).sum();
    }

    private <T> TypedQuery<T> childQuery(String select, Class<T> type, Ref directory, RemotePath afterPath) {
        return query(
                select,
                "r.parentHash = ?2 and r.pathKey > ?3" + CURRENT
                        + " order by r.treeId, r.parentHash, r.retiredBy, r.pathKey",
                type,
                directory.lookupHash().hex(),
                RefEntity.pathKey(afterPath));
    }

    private <T> TypedQuery<T> query(String select, String where, Class<T> type, Object... values) {
        TypedQuery<T> query = entities.createQuery(select + " from RefEntity r where r.treeId = ?1 and " + where, type);
        bind(query, values);
        return query;
    }

    private int update(String set, String where, Object... values) {
        Query query = entities.createQuery("update RefEntity r set " + set + " where r.treeId = ?1 and " + where);
        bind(query, values);
        return query.executeUpdate();
    }

    private void bind(Query query, Object... values) {
        query.setParameter(1, treeId);
        for (int i = 0; i < values.length; i++) {
            query.setParameter(i + 2, values[i]);
        }
    }
}
