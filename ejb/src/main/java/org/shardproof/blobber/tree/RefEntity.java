package org.shardproof.blobber.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** One file or directory of a tree. The phases are the stores of the two-phase commit; shard files never move. */
@Entity
@Table(name = "tree_ref")
public class RefEntity {
    public enum Phase {
        COMMITTED,
        /** Written by the latest commit, which can still be rolled back. */
        ADDED,
        /** Replaced or deleted by the latest commit. */
        REMOVED,
        /** In no version that can become current, and kept until the ledger can no longer ask for it. */
        RETIRED
    }

    @Id
    @GeneratedValue(strategy = GenerationType.SEQUENCE, generator = "row_id")
    private long id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "tree_id")
    private String treeId;

    @Column(name = "lookup_hash")
    private String lookupHash;

    @Column(name = "parent_hash")
    private String parentHash;

    @Column(name = "path_key")
    private String pathKey;

    @Column(name = "path_level")
    private int pathLevel;

    @Column(name = "object_type")
    private String objectType;

    @Column(name = "updated_at")
    private long updatedAt;

    @Column
    private String shard;

    @Column
    private String thumbnail;

    @Enumerated(EnumType.STRING)
    @Column
    private Phase phase;

    /** The number of the marker that retired it, or 0. */
    @Column(name = "retired_by")
    private long retiredBy;

    @Column(name = "ref_json")
    private String body;

    @Column(name = "details_json")
    private String metadata;

    protected RefEntity() {}

    RefEntity(String treeId, TreeEntry entry, Phase phase) {
        Ref ref = entry.ref();
        this.allocationId = ref.allocationId().hex();
        this.treeId = treeId;
        this.lookupHash = ref.lookupHash().hex();
        this.parentHash = ref.path().parent().lookupHash(ref.allocationId()).hex();
        this.pathKey = pathKey(ref.path());
        this.pathLevel = ref.path().level();
        this.objectType = ref.type();
        this.updatedAt = entry.metadata().updatedAt();
        this.shard = ref.isDirectory() ? "" : ShardStore.nameOf(ref.content());
        this.thumbnail =
                entry.metadata().thumbnailShard().map(ShardStore::nameOf).orElse("");
        this.phase = phase;
        this.body = Json.text(ref);
        this.metadata = Json.text(entry.metadata());
    }

    /** A path's bytes in hex, which sort in the tree's order under any database's collation. */
    static String pathKey(RemotePath path) {
        return Hashes.hex(path.text().getBytes(UTF_8));
    }
}
