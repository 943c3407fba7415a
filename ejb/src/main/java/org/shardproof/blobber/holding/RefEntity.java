package org.shardproof.blobber.holding;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** One file or directory of a tree. */
@Entity
@Table(name = "tree_ref")
public class RefEntity {
    /** The latest commit can still be rolled back, so what it added and removed is marked until the next one. */
    public enum Phase {
        COMMITTED,
        ADDED,
        REMOVED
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

    @Column
    private String shard;

    @Enumerated(EnumType.STRING)
    @Column
    private Phase phase;

    @Column(name = "ref_json")
    private String body;

    protected RefEntity() {}

    RefEntity(String treeId, Ref ref, Phase phase) {
        this.allocationId = ref.allocationId();
        this.treeId = treeId;
        this.lookupHash = ref.lookupHash();
        this.parentHash = RemotePath.lookupHash(ref.allocationId(), RemotePath.parent(ref.path()));
        this.shard = ref.isDirectory() ? "" : ShardStore.nameOf(ref.content());
        this.phase = phase;
        this.body = Json.text(ref);
    }
}
