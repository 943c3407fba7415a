package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.SyncOption;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.write.Publication;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.live.IncomingFile;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.testing.TestFiles;

class LiveVolumeTest extends VolumeFixture {
    private static boolean place(Workspace workspace, String path, Content.Chunks content) {
        workspace.update(RemotePath.parse(path), before -> {
            ShardproofException.require(before == null, ErrorCode.DUPLICATE_FILE, "taken");
            return Entry.of(content, workspace.now(), "");
        });
        return true;
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @Test
    void concurrentWritesShareCommitsAndOneThatIsRefusedSpoilsNoOther() {
        try (SharedVolume one = storage.live();
                SharedVolume other = through(net.cutWhen(call -> false)).live()) {
            List<CompletableFuture<Boolean>> own = new ArrayList<>();
            List<CompletableFuture<Boolean>> racing = new ArrayList<>();
            for (int n = 0; n < 400; n++) {
                String path = "/d/" + n;
                SharedVolume volume = n % 2 == 0 ? one : other;
                Source source = Source.of(path.getBytes(UTF_8));
                own.add(volume.submit(source, true, (workspace, stored) -> place(workspace, path, stored)));
                racing.add(volume.submit(source, true, (workspace, stored) -> place(workspace, "/first", stored))
                        .exceptionally(taken -> false));
            }

            assertThat(own).allMatch(Parallel::await);
            assertThat(racing).filteredOn(Parallel::await).hasSize(1);
            assertThat(one.latest().root().files()).isEqualTo(401);
        }
        assertThat(versions().size()).isLessThan(5);
        assertThat(text(storage, "/d/399")).isEqualTo("/d/399");
        assertThat(used()).as("only the last nodes of a batch are stored").isLessThan(1 << 20);
    }

    @Test
    void aStreamOfCommitsWaitsForNoRoundReadsNothingBackAndKeepsToTheClock() {
        List<String> paths = new CopyOnWriteArrayList<>();
        Clock stopped = Clock.fixed(owner.clients.clock().instant(), ZoneOffset.UTC);
        NodeClients clients = Member.clients(
                owner.wallet, net.cutWhen(call -> !paths.add(call.uri().getPath())), stopped, net.ledgerKey);
        net.ledgerNode().worker("rounds").pause();
        try (SharedVolume volume =
                Reflection.create(Shardproof.class, clients).open(storage.id()).live()) {
            for (int n = 0; n < 12; n++) {
                String path = "/" + n;
                volume.write(Source.of(new byte[] {1}), (workspace, stored) -> place(workspace, path, stored));
            }
        }
        assertThat(paths).noneMatch(path -> path.matches(".*/(download|latestwritemarker|objects|confirmation)\\b.*"));
        assertThat(owner.allocation().version().timestamp())
                .isLessThanOrEqualTo(stopped.instant().getEpochSecond() + 1);

        net.ledgerNode().worker("rounds").resume();
        net.await("the slots to be confirmed", () -> owner.allocation().isHealthyAndConfirmed());
        Challenge challenge = net.orderChallenge(storage.id(), owner.slot(0).blobberId());
        assertThat(challenge.chainHash()).isEqualTo(owner.slot(0).redeemed().chainHash());
        assertThat(net.awaitOutcome(challenge)).isEqualTo(Outcome.PROVED);
    }

    @Test
    void readsShareAnInquiryAndStillSeeEveryAcknowledgedWrite() {
        AtomicInteger inquiries = new AtomicInteger();
        try (SharedVolume reader = through(net.cutWhen(call ->
                                call.uri().getPath().endsWith("/allocation") && inquiries.incrementAndGet() < 0))
                        .live();
                SharedVolume writer = storage.live()) {
            for (int n = 0; n < 3; n++) {
                String path = "/" + n;
                assertThat(reader.latest().root().files()).isEqualTo(n);
                int asked = inquiries.get();
                assertThat(reader.latest().root().files()).isEqualTo(n);
                assertThat(inquiries).hasValue(asked);
                writer.write(Source.of(new byte[] {1}), (workspace, stored) -> place(workspace, path, stored));
            }
            assertThat(reader.latest().root().files()).isEqualTo(3);
        }
    }

    @Test
    void aReaderThatHasTurnedToTheBlobbersSeesAWriteWhichTheyGotAMomentAgo() {
        AtomicBoolean cutOff = new AtomicBoolean();
        try (SharedVolume reader = through(net.cutWhen(
                                call -> cutOff.get() && call.uri().getPath().endsWith("/allocation")))
                        .live();
                SharedVolume writer = through(net.cutWhen(call -> {
                            if (call.method().equals("POST") && calls(call, "evidence")) {
                                // The ledger has recorded the write, and this blobber is slow to hear of it.
                                Parallel.pause(Publication.LEAST_TIME.multipliedBy(2));
                                reader.latest();
                            }
                            return false;
                        }))
                        .live()) {
            storage.mkdir("endorsed");
            cutOff.set(true);

            writer.write(Source.of(new byte[] {1}), (workspace, stored) -> place(workspace, "/new", stored));

            assertThat(reader.latest().root().files()).isEqualTo(1);
        }
    }

    @Test
    void uploadsThatTakeTurnsAreStoredOneAfterAnother() {
        try (SharedVolume volume = storage.live();
                IncomingFile one = new IncomingFile(volume);
                IncomingFile other = new IncomingFile(volume)) {
            one.accept(TestFiles.bytes(1, (1 << 20) + 9), 0, (1 << 20) + 9);
            other.accept(TestFiles.bytes(2, (1 << 20) + 9), 0, (1 << 20) + 9);
            List<Extent> stored = one.publish((workspace, whole) -> whole).extents();

            assertThat(stored.get(1).chunk().first().place().offset())
                    .isEqualTo(stored.get(0).chunk().first().place().end());
        }
    }

    @Test
    void aSlowUploadHoldsUpNoOtherAndOutlastsPrunesAndSyncs() throws IOException {
        byte[] bytes = TestFiles.bytes(1, (10 << 20) + 5);
        try (SharedVolume volume = storage.live();
                IncomingFile slow = new IncomingFile(volume)) {
            slow.accept(bytes, 0, 9_500_000);
            volume.write(Source.of(new byte[] {1}), (workspace, stored) -> place(workspace, "/quick", stored));
            assertThat(names("/")).containsExactly("quick");

            storage.sync(tree("local", "other", "x"), "/", Progress.NONE, SyncOption.DELETE);
            storage.history().prune(Duration.ZERO);
            slow.accept(bytes, 9_500_000, bytes.length - 9_500_000);
            slow.publish((workspace, whole) -> place(workspace, "/slow", whole));

            assertThat(volume.latest().root().attachments()).isNull();
        }
        assertThat(fetched("/slow")).hasBinaryContent(bytes);
    }

    @Test
    void aPathIsFollowedThroughTheKeptVersionsAcrossWhatWasPruned() {
        RemotePath file = RemotePath.parse("/file");
        storage.mkdir("/before");
        storage.history().snapshot("empty");
        write("/file", "named");
        storage.history().snapshot("named");
        for (int size = 1; size <= 7; size++) {
            write("/file", "x".repeat(size));
        }
        storage.history().prune(Duration.ZERO);

        try (SharedVolume volume = storage.live()) {
            assertThat(volume.past(file, Long.MAX_VALUE, 2))
                    .extracting(
                            SharedVolume.Past::number,
                            SharedVolume.Past::names,
                            past -> past.entry().size())
                    .containsExactly(tuple(9L, List.of(), 7L), tuple(2L, List.of("named"), 5L));
            assertThat(volume.past(file, 8, 5))
                    .extracting(past -> past.entry() == null)
                    .containsExactly(false, true);
            assertThat(volume.at(2).root().size()).isEqualTo(5);
            assertThatThrownBy(() -> volume.at(5)).hasMessageContaining("version 5 has been pruned");
        }
    }

    @Test
    void noWriteWaitsForAPruneToReadHistory() {
        write("/old", TestFiles.bytes(1, 1 << 20));
        storage.remove("/old");
        net.skip(Duration.ofDays(20));
        storage.history().setKeep(Duration.ofDays(1));
        net.advance(TestNetwork.ROUND);
        try (SharedVolume volume = storage.live()) {
            AtomicInteger count = new AtomicInteger();
            Runnable put = () -> volume.write(
                    Source.of(new byte[] {1}), (workspace, stored) -> place(workspace, "/" + count.get(), stored));

            put.run();
            assertThat(used()).isGreaterThan(1 << 20);
            while (used() > 1 << 20) {
                assertThat(count.incrementAndGet()).isLessThan(20);
                put.run();
            }

            assertThat(volume.latest().root().files()).isEqualTo(count.get() + 1);
            assertThat(bytes(storage, "/" + count.get())).containsExactly(1);
        }
    }

    @Test
    void anUploadThatIsGivenUpLeavesNothing() {
        try (SharedVolume volume = storage.live()) {
            try (IncomingFile broken = new IncomingFile(volume)) {
                broken.accept(TestFiles.bytes(1, 3 << 20), 0, 3 << 20);
                volume.write(workspace -> true);
            }
        }

        storage.history().prune(Duration.ZERO);
        assertThat(used()).isLessThan(1 << 20);
    }
}
