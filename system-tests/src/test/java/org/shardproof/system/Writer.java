package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.testing.TestFiles;

/** An owner who keeps storing files whatever fails, and remembers which were acknowledged. */
final class Writer implements AutoCloseable {
    final List<String> acknowledged = new CopyOnWriteArrayList<>();
    final List<String> failures = new CopyOnWriteArrayList<>();

    private final Storage storage;
    private final Path folder;
    private final CompletableFuture<Void> writing;
    private volatile boolean ended;

    /** It writes with {@code clients}, and reads back from {@code storage}. */
    Writer(Storage storage, NodeClients clients, Path folder) {
        this.storage = storage;
        this.folder = folder;
        Storage target = SharedNetwork.open(storage.id(), clients);
        writing = CompletableFuture.runAsync(
                () -> {
                    Random random = new Random(1);
                    for (int number = 0; !ended; number++) {
                        put(target, "file-" + number, 1 + random.nextInt(1 << (10 + random.nextInt(12))));
                        Parallel.pause(Duration.ofMillis(random.nextInt(3000)));
                    }
                },
                task -> new Thread(task).start());
    }

    void awaitNext() {
        int before = acknowledged.size();
        SharedNetwork.awaitRecovery(
                "a write to be acknowledged", () -> writing.isDone() || acknowledged.size() > before);
        writing.getNow(null);
    }

    /** A file whose put failed may be there or not, but never in part. */
    void assertAllIntact(Path copy) throws IOException {
        storage.get("/", copy, Progress.NONE);
        List<String> stored = List.of(copy.toFile().list());
        assertThat(stored).containsAll(acknowledged);
        for (String name : stored) {
            assertThat(Files.mismatch(copy.resolve(name), folder.resolve(name)))
                    .as(name)
                    .isEqualTo(-1);
        }
    }

    @Override
    public void close() {
        ended = true;
        writing.join();
    }

    private void put(Storage target, String name, int size) {
        try {
            target.put(TestFiles.random(folder.resolve(name), size), name, Progress.NONE);
            acknowledged.add(name);
        } catch (ShardproofException e) {
            failures.add(name + ": " + e.getMessage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
