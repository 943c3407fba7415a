package org.shardproof.core.blobber;

import java.util.List;
import org.shardproof.core.TaskState;

/**
 * A rebuild, with the latest execution of its job and that job's figures. After an error it is tried again.
 * {@code badSources} names the blobbers that sent wrong blocks, or had lost theirs.
 */
public record RebuildReport(
        String repairId,
        long executionId,
        TaskState status,
        long rebuilt,
        long bytes,
        String error,
        List<String> badSources) {}
