package org.shardproof.gateway.browser;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.IncomingFile;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;

/**
 * Stores the files of one request, so that many small ones share a commit. Its body is four bytes of length, a {@link Manifest} of
 * that length, and each file's bytes in turn. Each file is stored whole or not at all.
 *
 * @param requireAccess throws once the key has been revoked
 */
record Upload(LiveVolume volume, RemotePath folder, boolean replace, Runnable requireAccess) {
    private static final int MOST_FILES = 1000;
    private static final int SMALL_BYTES = 1 << 20;
    private static final int BUFFER_BYTES = 64 << 10;

    /** A browser that is cut off while it sends shows no reason, so up to this much is read after a failure. */
    private static final long DISCARDED_BYTES = 64 << 20;

    /** {@code name} is a path from the folder on, and {@code modified} is in Unix milliseconds. */
    record Item(String name, boolean directory, long size, long modified) {}

    record Manifest(List<Item> items) {}

    /** Returns why each file was refused, or empty text for one that is stored. */
    List<String> receive(InputStream body) throws IOException {
        DataInputStream in = new DataInputStream(body);
        List<Item> items = manifest(in);
        List<CompletableFuture<Boolean>> stored = new ArrayList<>();
        try {
            for (Item item : items) {
                stored.add(
                        item.size() > SMALL_BYTES
                                ? large(in, item)
                                : small(in, item, stored.size() == items.size() - 1));
            }
        } catch (ShardproofException e) {
            body.skip(DISCARDED_BYTES);
            throw e;
        }
        return stored.stream().map(Upload::problem).toList();
    }

    private static List<Item> manifest(DataInputStream in) throws IOException {
        int length = in.readInt();
        ShardproofException.require(
                length >= 0 && length <= Exchange.JSON_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "the list of files is too long");
        List<Item> items = Json.parse(in.readNBytes(length), Manifest.class).items();
        ShardproofException.require(
                items.size() <= MOST_FILES, ErrorCode.LIMIT_EXCEEDED, "a request has at most " + MOST_FILES + " files");
        ShardproofException.require(
                items.stream().allMatch(item -> item.size() >= 0), ErrorCode.INVALID_PARAMETERS, "a size is negative");
        return items;
    }

    private CompletableFuture<Boolean> small(DataInputStream in, Item item, boolean last) throws IOException {
        byte[] bytes = new byte[(int) item.size()];
        in.readFully(bytes);
        requireAccess.run();
        return volume.submit(Source.of(bytes), last, (workspace, content) -> place(workspace, item, content));
    }

    private CompletableFuture<Boolean> large(DataInputStream in, Item item) throws IOException {
        try (IncomingFile file = new IncomingFile(volume)) {
            byte[] buffer = new byte[BUFFER_BYTES];
            while (file.size() < item.size()) {
                int count = (int) Math.min(buffer.length, item.size() - file.size());
                in.readFully(buffer, 0, count);
                file.accept(buffer, 0, count);
            }
            requireAccess.run();
            try {
                return CompletableFuture.completedFuture(
                        file.publish((workspace, content) -> place(workspace, item, content)));
            } catch (ShardproofException e) {
                return CompletableFuture.failedFuture(e);
            }
        }
    }

    private boolean place(Workspace workspace, Item item, Content.Chunks content) {
        ShardproofException.require(!item.name().isEmpty(), ErrorCode.INVALID_PARAMETERS, "a name cannot be empty");
        RemotePath path = folder.child(item.name()).checkInVolume();
        workspace.update(path, found -> {
            if (item.directory()) {
                return found == null
                        ? Entry.EMPTY_DIRECTORY.dated(workspace.now())
                        : Directories.asDirectory(found, path);
            }
            Directories.requireNoDirectory(found, path);
            if (found == null || replace) {
                return Entry.of(content, Instant.ofEpochMilli(item.modified()), MediaTypes.of(path))
                        .storedAt(workspace.now(), found);
            }
            // A second try finds what the first has stored.
            ShardproofException.require(
                    found.content() instanceof Content.File file && file.hash().equals(content.hash()),
                    ErrorCode.DUPLICATE_FILE,
                    path + " exists already");
            return found;
        });
        return true;
    }

    private static String problem(CompletableFuture<Boolean> stored) {
        try {
            Parallel.await(stored);
            return "";
        } catch (ShardproofException e) {
            return e.getMessage();
        }
    }
}
