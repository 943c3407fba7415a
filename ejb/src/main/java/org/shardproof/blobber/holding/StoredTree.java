package org.shardproof.blobber.holding;

import jakarta.persistence.EntityManager;
import jakarta.persistence.Query;
import jakarta.persistence.TypedQuery;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** A directory tree in the database. Reads see the latest commit, settled or not. */
public final class StoredTree {
    private final EntityManager entities;
    private final String allocationId;
    private final String treeId;

    public StoredTree(EntityManager entities, String allocationId, String treeId) {
        this.entities = entities;
        this.allocationId = allocationId;
        this.treeId = treeId;
    }

    /** Absent before the first write. */
    public Optional<Ref> root() {
        return find(RemotePath.lookupHash(allocationId, RemotePath.ROOT));
    }

    public Optional<Ref> find(String lookupHash) {
        return select("r.lookupHash", lookupHash).findFirst();
    }

    /** The file at a path with that content, which may be the one that the latest commit replaced. */
    public Optional<Ref> findVersion(String lookupHash, String validationRoot) {
        return parsed(entities.createQuery(
                                "select r.body from RefEntity r where r.treeId = ?1 and r.lookupHash = ?2",
                                String.class)
                        .setParameter(1, treeId)
                        .setParameter(2, lookupHash))
                .filter(ref -> ref.validationRoot().equals(validationRoot))
                .findFirst();
    }

    /** In path order. */
    public List<Ref> children(Ref directory) {
        return select("r.parentHash", directory.lookupHash())
                .sorted(Comparator.comparing(Ref::path, RemotePath.ORDER))
                .toList();
    }

    public TreeEditor<Ref> editor(Map<String, String> fileIds) {
        return new TreeEditor<>(
                root().orElse(null),
                this::children,
                (path, fileId, children) -> Ref.directory(allocationId, path, fileId, children),
                FileIds.chosen(fileIds));
    }

    /** Settles the previous commit and applies this one. Returns the names of shards that may now be unused. */
    public List<String> preCommit(TreeEditor.Edit<Ref> edit) {
        List<String> released = resolve(RefEntity.Phase.REMOVED, RefEntity.Phase.ADDED);
        for (Ref displaced : edit.displaced()) {
            change(
                            "update RefEntity r set r.phase = ?2 where r.treeId = ?1 and r.lookupHash = ?3",
                            RefEntity.Phase.REMOVED)
                    .setParameter(3, displaced.lookupHash())
                    .executeUpdate();
        }
        edit.written().forEach(ref -> entities.persist(new RefEntity(treeId, ref, RefEntity.Phase.ADDED)));
        return released;
    }

    /** Undoes the latest commit. Returns the names of shards that may now be unused. */
    public List<String> rollBack() {
        return resolve(RefEntity.Phase.ADDED, RefEntity.Phase.REMOVED);
    }

    /** Adds settled rows, for a tree that is being rebuilt. */
    public void add(List<Ref> refs) {
        refs.forEach(ref -> entities.persist(new RefEntity(treeId, ref, RefEntity.Phase.COMMITTED)));
    }

    private List<String> resolve(RefEntity.Phase dropped, RefEntity.Phase kept) {
        List<String> shards = entities.createQuery(
                        "select distinct r.shard from RefEntity r where r.treeId = ?1 and r.phase = ?2 and r.shard <> ''",
                        String.class)
                .setParameter(1, treeId)
                .setParameter(2, dropped)
                .getResultList();
        change("delete from RefEntity r where r.treeId = ?1 and r.phase = ?2", dropped)
                .executeUpdate();
        change("update RefEntity r set r.phase = ?3 where r.treeId = ?1 and r.phase = ?2", kept)
                .setParameter(3, RefEntity.Phase.COMMITTED)
                .executeUpdate();
        return shards;
    }

    private Query change(String statement, RefEntity.Phase phase) {
        return entities.createQuery(statement).setParameter(1, treeId).setParameter(2, phase);
    }

    private Stream<Ref> select(String field, String hash) {
        return parsed(entities.createQuery(
                        "select r.body from RefEntity r where r.treeId = ?1 and " + field + " = ?2 and r.phase <> ?3",
                        String.class)
                .setParameter(1, treeId)
                .setParameter(2, hash)
                .setParameter(3, RefEntity.Phase.REMOVED));
    }

    private static Stream<Ref> parsed(TypedQuery<String> query) {
        return query.getResultStream().map(json -> Json.parse(json, Ref.class));
    }
}
