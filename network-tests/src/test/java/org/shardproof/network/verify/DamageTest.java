package org.shardproof.network.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.Verification;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.Fault;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.client.objects.check.NotChecked;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.verify.ProbeAnswer;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** What {@code verify} finds, what it calls it, and the repairs that follow. */
class DamageTest extends VerifyFixture {
    @Test
    void aSampleFindsEachKindOfLostBlockAndTheBlobberMendsThemWithoutPenalty() throws IOException {
        usePlain();
        stored("large", 2 * (20 * BLOCK + 100));
        stored("tail", 2 * (BLOCK + 70));
        stored("small", 3000);
        stored("tiny", 20);
        stored("gone", 5000);
        stored("sound", 6000);
        stored("empty", 0);
        Path image = TestFiles.random(directory.resolve("image"), 2000);
        storage.put(TestFiles.random(directory.resolve("photo"), 7000), image, "/photo", Progress.NONE);
        owner.awaitConfirmed();
        assertThat(sample())
                .extracting(Verification::sound, Verification::files)
                .containsExactly(true, 8L);
        TestNode holder = owner.holder(2);
        TestFiles.invert(owner.shardFile("/large", 2), 13 * BLOCK, BLOCK);
        TestFiles.invert(owner.shardFile("/tail", 2), BLOCK, 70);
        owner.corruptShard("/small", 2);
        owner.corruptShard("/tiny", 2);
        Files.delete(owner.shardFile("/gone", 2));
        ShardContent thumbnail =
                owner.record("/photo").thumbnail(LAYOUT).orElseThrow().content(2);
        Files.delete(ShardStore.locate(holder.shards(storage.id()), ShardStore.nameOf(thumbnail)));

        Verification found = sample();

        assertThat(found.sound()).isFalse();
        assertThat(damage(found))
                .containsExactly(
                        "/gone 2 MISSING",
                        "/large 2 CORRUPT",
                        "/photo 2 MISSING",
                        "/small 2 CORRUPT",
                        "/tail 2 CORRUPT",
                        "/tiny 2 CORRUPT");
        assertThat(found.blobbers())
                .extracting(CheckRun.Tally::passed, CheckRun.Tally::failed)
                .containsExactly(tuple(7L, 0L), tuple(7L, 0L), tuple(1L, 6L));
        assertThat(found.notes()).containsExactly("Slot 2 on " + holder.name() + " is being repaired.");
        assertThat(owner.awaitRepair(2).order().reason()).isEqualTo(RepairOrder.Reason.REPORTED_LOSS);
        assertThat(owner.holder(2)).isSameAs(holder);
        assertThat(read(100).sound()).isTrue();
    }

    @Test
    void aReadFindsOneByteOfParityAndNamesTheFilesOfItsPackAlsoInHistory() throws IOException {
        stored("old", 100_000);
        String oldPack = owner.objectOf("/old");
        storage.remove("/old");
        storeAll("/d", 2, 50_000);
        stored("other", 10);
        owner.awaitConfirmed();
        TestFiles.invert(owner.shardFile(oldPack, 2), 40_000, 1);
        TestFiles.invert(owner.shardFile(owner.objectOf("/d/f0"), 2), 40_000, 1);
        owner.holder(2).worker("repairs").pause();

        assertThat(read(100).damaged())
                .extracting(Verification.Damage::path, Verification.Damage::version, Verification.Damage::slot)
                .containsExactly(tuple("/d/f0", 0L, 2), tuple("/d/f1", 0L, 2), tuple("/old", 1L, 2));
        Verification other = storage.checks().read("/other", 100, Progress.NONE);
        assertThat(other.sound()).isTrue();
        assertThat(other.notes()).singleElement().asString().contains("Slot 2", "an earlier check found");
        assertThat(damage(storage.at("1").checks().read(null, 100, Progress.NONE)))
                .containsExactly("/old 2 CORRUPT");
        assertThat(lastChecks().get("/d/f0")).matches(last -> last.read() == null && last.damaged() != null);
    }

    @Test
    void aBlobberThatDeniesItsLossIsCaughtByTheLedgersOwnLook() throws IOException {
        usePlain();
        stored("file", 2 * 40 * BLOCK);
        owner.awaitConfirmed();
        TestFiles.invert(owner.shardFile("/file", 0), 35 * BLOCK, BLOCK);
        TestNode liar = owner.holder(0);
        liar.intercept(routes -> call -> calls(call, "verify/inspect")
                ? new Transport.Reply(200, Json.bytes(new ProbeAnswer.Admission(true)))
                : routes.send(call));

        assertThat(sample().notes()).singleElement().asString().contains("once the ledger has fetched the bad blocks");

        assertThat(owner.awaitRepair(0).order().reason()).isEqualTo(RepairOrder.Reason.FAILED_SAMPLE);
        assertThat(owner.holder(0)).isNotSameAs(liar);
        assertThat(sample().sound()).isTrue();
    }

    @Test
    void anHonestBlobberLosesNothingByTheOwnersWord() throws IOException {
        usePlain();
        stored("file", 10_000);
        owner.awaitConfirmed();
        Storage garbled = through(call -> {
            Transport.Reply reply = net.http.send(call);
            if (call.uri().getPath().endsWith("/verify/" + storage.id())) {
                reply.body()[reply.body().length - 1] ^= 1;
            }
            return reply;
        });

        assertThat(garbled.checks().read(null, 100, Progress.NONE).damaged()).hasSize(3);
        net.advance(Duration.ofSeconds(20));

        assertThat(owner.allocation().isHealthy()).isTrue();
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
    }

    @Test
    void aBlobberThatIsAwayOrCatchingUpIsNotCheckedAndNotDamaged() throws IOException {
        use(net.newOwner(new Layout(2, 2), AllocationOption.PLAIN));
        stored("before", 1000);
        owner.awaitConfirmed();
        TestNode late = owner.holder(1);
        late.stop();
        stored("after", 2000);

        Verification away = sample();
        late.worker("repairs").pause();
        late.start();
        Verification behind = sample();

        assertThat(List.of(away, behind))
                .allMatch(result -> !result.sound() && result.damaged().isEmpty());
        assertThat(List.of(away, behind))
                .flatExtracting(Verification::notChecked)
                .extracting(NotChecked::blobber, NotChecked::problem, NotChecked::shards)
                .containsExactly(
                        tuple(late.name(), Fault.Problem.UNREACHABLE, 2L),
                        tuple(late.name(), Fault.Problem.CATCHING_UP, 1L));
        assertThat(lastChecks().get("/after")).isEqualTo(new LastChecks(null, null, null));
        assertThat(lastChecks().get("/before").sampled()).isNotNull();
    }

    @Test
    void aBlobberThatDisownsWhatItConfirmedIsDamaged() throws IOException {
        usePlain();
        stored("file", 100);
        owner.awaitConfirmed();
        byte[] unknown =
                ProbeAnswer.without(ProbeAnswer.Status.UNKNOWN).packed().get(0);
        owner.holder(1)
                .intercept(routes -> call -> call.uri().getPath().endsWith("/verify/" + storage.id())
                        ? new Transport.Reply(200, unknown)
                        : routes.send(call));

        assertThat(damage(sample())).containsExactly("/file 1 MISSING");
    }

    @Test
    void withoutTheLedgerThePrimaryIsCheckedTooAndRepairedLater() throws IOException {
        use(net.newOwner(LAYOUT, AllocationOption.PRIMARY));
        stored("file", 70 * BLOCK);
        owner.awaitConfirmed();
        TestFiles.invert(owner.shardFile(owner.objectOf("/file"), Layout.PRIMARY), 68 * BLOCK, 1);

        net.whileLedgerIsDown(() -> {
            Verification found = read(100);
            assertThat(damage(found)).containsExactly("/file " + Layout.PRIMARY + " CORRUPT");
            assertThat(found.notes()).singleElement().asString().endsWith("will be repaired when the ledger is back.");
        });

        owner.awaitRepair(Layout.PRIMARY);
        assertThat(sample().sound()).isTrue();
        assertThat(through(net.http).checks().runs())
                .extracting(CheckRun::kind)
                .containsExactly(CheckRun.Kind.READ, CheckRun.Kind.SAMPLED);
    }
}
