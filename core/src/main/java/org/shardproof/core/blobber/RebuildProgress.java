package org.shardproof.core.blobber;

import org.shardproof.core.TaskState;

/**
 * How much of its slot a rebuild has gone through, and how fast over the {@code millis} since its job last started. It names
 * no file, so anybody may ask.
 */
public record RebuildProgress(TaskState status, long bytes, long bytesPerSecond, long millis) {}
