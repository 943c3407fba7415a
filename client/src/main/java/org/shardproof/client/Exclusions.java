package org.shardproof.client;

import java.util.List;

/**
 * What a put or a sync leaves out. A stored copy of it stays, even if the sync deletes.
 *
 * @param patterns lines as in a {@code .gitignore} that lies in the local directory
 * @param otherFileSystems whether a mount point is stored without what is in it
 * @param caches whether a directory that a {@code CACHEDIR.TAG} marks is stored with only that file
 */
public record Exclusions(List<String> patterns, boolean otherFileSystems, boolean caches) {
    public static final Exclusions NONE = new Exclusions(List.of(), false, false);

    public Exclusions {
        patterns = List.copyOf(patterns);
    }
}
