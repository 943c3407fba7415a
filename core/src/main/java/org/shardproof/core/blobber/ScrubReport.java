package org.shardproof.core.blobber;

import java.util.List;
import org.shardproof.core.TaskState;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;

/** A blobber's latest scrub, or its check of one shard. {@code findings} has the first 100 of the {@code damaged}. */
public record ScrubReport(
        long run, long executionId, TaskState status, long shards, long bytes, long damaged, List<Damage> findings) {
    public static final int FINDINGS = 100;

    public enum Problem {
        /** The file is gone, or cannot be read. */
        MISSING,
        /** It has the wrong length, or its bytes, its stored trees or its manifest do not match its roots. */
        CORRUPT,
        /** A directory's rows do not hash to what the owner signed. */
        TREE
    }

    public record Damage(AllocationId allocationId, RemotePath path, Problem problem) {}

    public ScrubReport with(TaskState newStatus, long newExecutionId) {
        return new ScrubReport(run, newExecutionId, newStatus, shards, bytes, damaged, findings);
    }
}
