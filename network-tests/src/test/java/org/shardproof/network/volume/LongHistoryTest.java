package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNetwork;

/** What a busy gateway leaves. The names of its versions are made in bulk, a second apart, and share one head. */
class LongHistoryTest extends VolumeFixture {
    private static final int NAMES_PER_COMMIT = 500;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(1, 1));
    }

    /** Returns the time of version 1. */
    private Instant extendTo(int versions) {
        write("/file", "text");
        storage.history().snapshot("first");
        VolumeKeys keys = VolumeKeys.of(owner.wallet, owner.id());
        ObjectTree objects = new ObjectTree(owner.allocation(), owner.clients, null, new DirectoryCache());
        VersionRecord first = VersionRecord.open(objects.read(Catalog::latest).get(0), keys);
        net.skip(Duration.ofSeconds(versions));
        net.advance(TestNetwork.ROUND);
        for (int start = 2; start <= versions; start += NAMES_PER_COMMIT) {
            List<VersionName> names = LongStream.range(start, Math.min(versions + 1, start + NAMES_PER_COMMIT))
                    .mapToObj(number -> new VersionRecord(
                                    number,
                                    0,
                                    first.time().plusSeconds(number - 1),
                                    Changes.NONE,
                                    true,
                                    first.epoch(),
                                    first.state(),
                                    first.head())
                            .seal(keys))
                    .toList();
            new Committer(objects, owner.clients, false)
                    .run((staging, tree) ->
                            names.forEach(name -> staging.stage(new ObjectChange.Mkdir(name.path(), ""))));
        }
        return first.time();
    }

    /** As a new process. */
    private int requests(String what, Consumer<Storage> work) {
        AtomicInteger count = new AtomicInteger();
        work.accept(through(net.cutWhen(call -> count.incrementAndGet() < 0)));
        System.out.println(what + ": " + count + " requests");
        return count.get();
    }

    @Test
    void historyShowsTheNewestAndTheNamedAndFindsEachTime() {
        Instant start = extendTo(70);
        write("/other", "text");

        assertThat(newCli().run("history", "--last", "2").succeeded().out().lines())
                .map(line -> line.strip().split(" ", -1)[0])
                .containsExactly("Version", "71", "70", "1", "This");
        assertThat(storage.history().versions("/file", 3)).isEmpty();
        assertThat(storage.history().versions("/other", 1))
                .extracting(History.Version::number)
                .containsExactly(71L);
        assertThat(storage.history().versions("/file", 71))
                .extracting(History.Version::number)
                .containsExactly(1L);
        for (long number : List.of(1L, 2L, 31L, 32L, 33L, 64L, 69L)) {
            assertThat(storage.history()
                            .version(start.plusSeconds(number - 1).toString())
                            .number())
                    .isEqualTo(number);
        }
    }

    @Test
    @Tag("soak")
    void noCommonTaskReadsAllOfHistory() {
        int versions = Integer.getInteger("history.versions", 6000);
        Instant start = extendTo(versions);

        assertThat(requests("start and read", fresh -> {
                    try (SharedVolume volume = fresh.live()) {
                        assertThat(volume.latest().root().files()).isOne();
                    }
                }))
                .isLessThan(20);
        assertThat(requests(
                        "history",
                        fresh -> assertThat(fresh.history().versions("/", 1000)).hasSize(1001)))
                .isLessThan(60);
        assertThat(requests(
                        "a time",
                        fresh -> assertThat(fresh.history()
                                        .version(start.plusSeconds(776).toString())
                                        .number())
                                .isEqualTo(777)))
                .isLessThan(60);
        write("/due", "the daily prune may be due");
        assertThat(requests("write", fresh -> fresh.mkdir("/new"))).isLessThan(100);
        assertThat(storage.history().prune(Duration.ZERO).versions()).isEqualTo(versions);
        assertThat(text(storage.at("first"), "/file")).isEqualTo("text");
    }
}
