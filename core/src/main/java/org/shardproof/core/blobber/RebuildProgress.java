package org.shardproof.core.blobber;

import org.shardproof.core.TaskState;

/** How much of its slot a rebuild has gone through, and how fast. It names no file, so anybody may ask. */
public record RebuildProgress(TaskState status, long bytes, long bytesPerSecond) {}
