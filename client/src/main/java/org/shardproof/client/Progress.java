package org.shardproof.client;

/** Told how far a transfer has come, from any thread. */
public interface Progress {
    Progress NONE = (done, total) -> {};

    void update(long doneBytes, long totalBytes);
}
