package org.shardproof.client;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.Upload;
import org.shardproof.client.files.UploadRules;
import org.shardproof.client.files.local.Filter;
import org.shardproof.client.files.local.LocalScan;
import org.shardproof.client.files.local.Stamps;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.RemotePath;

/**
 * What a client has on this machine.
 *
 * @param cache the folder for the volumes' indexes and the stamps of local files, if there is one
 * @param own the folders that are never stored
 * @param memory what the client remembers of its allocations
 * @param allowsStale whether a read goes on when it cannot be sure that it has the latest version
 */
record Surroundings(
        @Nullable Path cache, List<Path> own, Consumer<String> notices, KnownAllocations memory, boolean allowsStale) {
    Upload upload(Path local, String remote, Exclusions exclusions, UploadRules rules, byte[] thumbnail) {
        List<Path> leftOut =
                Stream.concat(own.stream(), Stream.ofNullable(cache)).toList();
        LocalScan scan = new LocalScan(
                local,
                RemotePath.parse(remote),
                new Filter(exclusions.patterns(), exclusions.otherFileSystems(), exclusions.caches(), leftOut));
        if (!scan.top().isDirectory() && remote.endsWith("/")) {
            scan.storeInside();
        }
        return new Upload(
                scan, rules, new Stamps(cache == null ? null : cache.resolve("stamps"), scan.top()), thumbnail);
    }

    /** A private file, which its caller deletes. */
    Path newSpoolFile() throws IOException {
        Path folder = cache == null ? Path.of(System.getProperty("java.io.tmpdir")) : cache;
        DurableFiles.createDirectories(folder);
        Path file = Files.createTempFile(folder, ".input-", ".part");
        // Ctrl-C skips the caller.
        file.toFile().deleteOnExit();
        return file;
    }
}
