package org.shardproof.client.files.local;

import java.nio.file.Path;
import java.util.List;

/**
 * What a scan leaves out.
 *
 * @param caches whether a directory with a {@code CACHEDIR.TAG} is stored with only that
 * @param own the directories that hold Shardproof's own keys, shards and caches
 */
public record Filter(List<String> patterns, boolean oneFileSystem, boolean caches, List<Path> own) {}
