package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.network.fixture.Owner;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.testing.TestFiles;

class IndexCacheTest extends VolumeFixture {
    private static final int SIZE = 300_000;

    private Path cache;
    private Path file;

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @BeforeEach
    void storeWithACache() throws IOException {
        cache = directory.resolve("cache");
        file = TestFiles.random(directory.resolve("file"), SIZE);
        reopened().put(file, "/first", Progress.NONE);
    }

    @Test
    void whateverHappensToTheCacheEveryFileIsStoredAndReadsBack() throws IOException {
        List<IoConsumer> harms = List.of(
                Files::delete,
                path -> Files.write(path, new byte[0]),
                path -> Files.write(path, new byte[(int) Files.size(path)]),
                // The pack, the ordinal and the offset of a segment's first entry.
                path -> TestFiles.invert(path, 9, 20));
        int copies = 0;
        for (IoConsumer harm : harms) {
            for (String kind : List.of("manifest", ".segment")) {
                DurableFiles.deleteTree(cache);
                assertThat(reopened()
                                .put(file, "/again" + copies, Progress.NONE)
                                .resumed())
                        .isEqualTo(SIZE);
                List<Path> parts = cached(kind);
                assertThat(parts).isNotEmpty();
                for (Path part : parts) {
                    harm.accept(part);
                }

                reopened().put(file, "/copy" + ++copies, Progress.NONE);

                assertThat(fetched("/copy" + copies)).hasSameBinaryContentAs(file);
            }
        }
    }

    @Test
    void aCacheThatNamesPrunedPacksOrCannotBeWrittenChangesNothing() throws IOException {
        storage.remove("/first");
        storage.history().prune(Duration.ZERO);

        assertThat(reopened().put(file, "/second", Progress.NONE).resumed()).isZero();
        DurableFiles.deleteTree(cache);
        Files.writeString(cache, "a file in the folder's place");
        assertThat(reopened().put(file, "/third", Progress.NONE).resumed()).isEqualTo(SIZE);

        assertThat(fetched("/second")).hasSameBinaryContentAs(file);
        assertThat(fetched("/third")).hasSameBinaryContentAs(file);
    }

    @Test
    void aWarmCacheReadsNoPacksListAgain() throws IOException {
        for (int i = 0; i < 4; i++) {
            reopened().put(TestFiles.random(directory.resolve("other"), 40_000 + i), "/other", Progress.NONE);
        }
        Set<String> read = ConcurrentHashMap.newKeySet();
        Transport noting = call -> {
            if (calls(call, "file/download")) {
                read.add(call.headers().get(Headers.PATH_HASH));
            }
            return net.http.send(call);
        };

        open(noting).put(TestFiles.random(directory.resolve("new"), 50_000), "/new", Progress.NONE);

        assertThat(read).as("only the pack with the head").hasSize(1);
    }

    private interface IoConsumer {
        void accept(Path path) throws IOException;
    }

    private List<Path> cached(String ending) throws IOException {
        try (Stream<Path> all = Files.walk(cache)) {
            return all.filter(path -> path.toString().endsWith(ending)).toList();
        }
    }

    private Storage reopened() {
        return open(net.http);
    }

    private Storage open(Transport transport) {
        return Reflection.create(Shardproof.class, net.clients(owner.wallet, transport))
                .cacheIn(cache)
                .open(storage.id());
    }
}
