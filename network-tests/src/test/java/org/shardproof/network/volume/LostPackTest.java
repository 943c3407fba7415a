package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Health;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;

/** One lost pack loses only the chunks in it, its owner is told whose they are, and a put and a prune heal the volume. */
class LostPackTest extends LossFixture {
    private Path in;
    private List<String> ofKept;
    private List<String> ofVictim;

    @BeforeEach
    void store() throws IOException {
        in = directory.resolve("in");
        stored("kept/a", 20_000);
        ofKept = latestPacks();
        TestFiles.random(in.resolve("victim/b"), 30_000);
        TestFiles.random(in.resolve("victim/c"), 40_000);
        storage.put(in.resolve("victim"), "/victim", Progress.NONE);
        ofVictim = latestPacks();
    }

    @Test
    void aPutThatMendsChunksDoesNotSpoilAStreamBesideIt() throws IOException {
        lose(Loss.SHARDS_BEYOND_PARITY, List.of(ofVictim.get(1)));
        InputStream mending = new InputStream() {
            @Override
            public int read() {
                storage.put(in.resolve("victim"), "/victim", Progress.NONE);
                return -1;
            }
        };

        storage.put(
                new SequenceInputStream(new ByteArrayInputStream(new byte[5 << 20]), mending),
                "/stream",
                Progress.NONE);

        assertThat(storage.stat("/stream").size()).isEqualTo(5 << 20);
        assertHolds("/victim", in.resolve("victim"));
    }

    @ParameterizedTest
    @EnumSource(Loss.class)
    void aPackOfChunksWithTheLatestHeadLosesOnlyItsFilesUntilTheyArePutAgain(Loss how) throws IOException {
        lose(how, List.of(ofVictim.get(1)));

        Path out = directory.resolve("out");
        assertThatThrownBy(() -> storage.get("/", out, Progress.NONE))
                .hasMessageContaining("2 of 3 files were not written; cannot read /victim/");
        TestFiles.assertSameTree(in.resolve("kept"), out.resolve("kept"));
        assertThat(names("/victim")).containsExactly("b", "c");

        assertThat(storage.history().prune().warnings()).anyMatch(warning -> warning.contains("has lost data"));
        assertEveryNodeHasTwoCopies();
        assertThat(objects().contains(ofVictim.get(1))).isEqualTo(how == Loss.SHARDS_BEYOND_PARITY);

        stored("later", 100);
        storage.put(in.resolve("victim"), "/victim", Progress.NONE);
        assertThat(storage.history().prune().warnings()).noneMatch(warning -> warning.contains("has lost data"));
        assertThat(objects()).doesNotContain(ofVictim.get(1));
        assertHolds("/", in);
        storage.at("2").get("/victim", directory.resolve("old"), Progress.NONE);
        TestFiles.assertSameTree(in.resolve("victim"), directory.resolve("old"));
    }

    @ParameterizedTest
    @EnumSource
    void packsOfNodesLoseNothingAndAPruneStoresThemAnew(Loss how) throws IOException {
        lose(how, List.of(ofKept.get(0), ofVictim.get(0)));

        assertHolds("/", in);
        storage.history().prune();
        assertEveryNodeHasTwoCopies();
        assertThat(objects()).doesNotContain(ofKept.get(0), ofVictim.get(0));

        // The relocations are in this one.
        String ofPrune = latestPacks().get(0);
        lose(how, List.of(ofPrune));
        stored("later", 100);
        storage.history().prune();
        assertEveryNodeHasTwoCopies();
        assertThat(objects()).doesNotContain(ofPrune);
        assertHolds("/", in);
    }

    @Test
    void theOwnerIsToldWhichFilesAreLostAndTheAllocationHeals() throws IOException {
        storage.remove("/victim/c");
        List<String> calls = new CopyOnWriteArrayList<>();
        assertThat(through(net.cutWhen(call -> !calls.add(call.uri().getPath())))
                        .health()
                        .affected(10))
                .isEmpty();
        assertThat(calls)
                .filteredOn(call -> call.contains("download") || call.contains("objects"))
                .as("only the top directory is read")
                .hasSize(1);
        assertThat(storage.health().filesIn(ofVictim, 10).get(ofVictim.get(1)))
                .extracting(Health.AffectedFile::path, Health.AffectedFile::current)
                .containsExactly(tuple("/victim/b", true), tuple("/victim/c", false));

        loseUntilLeftOut(List.of(ofVictim.get(1)));

        TestCli cli = newCli();
        String where = ", in allocation " + owner.id().shortForm() + ":\n";
        assertThat(cli.run("status").out())
                .contains(
                        "Lost" + where + "  /victim/b\n",
                        "Lost, only in history" + where + "  /victim/c (up to version 2)\n",
                        "'shardproof put' each lost file again");
        JsonNode status = cli.run("status", "--files", "--json").json();
        assertThat(status.get("lost").asInt()).isEqualTo(1);
        assertThat(status.get("more_affected").asBoolean()).isFalse();
        assertThat(status.get("affected"))
                .filteredOn(file -> file.get("state").asText().equals("lost"))
                .extracting(file -> file.get("path").asText() + " " + file.get("current"))
                .containsExactly("/victim/b true", "/victim/c false");
        assertThat(cli.run("repair").out()).contains("  /victim/b\n");
        assertThat(cli.run("doctor").out()).contains("lost: /victim/b, /victim/c (up to version 2)");
        assertThat(storage.health().affected(1))
                .extracting(Health.AffectedFile::path)
                .containsExactly("/victim/b");
        assertThat(storage.where("/victim").get(0).state()).isEqualTo(SlotState.DAMAGED);
        assertThat(storage.where("/kept/a").get(0).state()).isNotEqualTo(SlotState.DAMAGED);

        storage.put(in.resolve("victim"), "/victim", Progress.NONE);
        storage.history().prune();
        net.await("the allocation to be healthy", () -> owner.allocation().isHealthy());
        assertThat(cli.run("status").out()).doesNotContain("Lost", "Degraded");
        assertEveryNodeHasTwoCopies();
        assertHolds("/", in);
    }

    @Test
    void aWriteHealsALostPackOfNodesByItself() throws IOException {
        loseUntilLeftOut(List.of(ofVictim.get(0)));
        assertThat(storage.health().affected(10)).noneMatch(file -> file.state() == Health.State.LOST);

        net.skip(Duration.ofMinutes(61));
        net.advance(Duration.ofSeconds(20));
        stored("later", 100);

        assertThat(objects()).doesNotContain(ofVictim.get(0));
        assertEveryNodeHasTwoCopies();
        net.await("the allocation to be healthy", () -> owner.allocation().isHealthy());
    }

    @Test
    void aBlobberThatIsAwayDegradesFilesAndLosesNone() {
        owner.stopHolders(0);

        assertThat(storage.health().affected(10))
                .extracting(Health.AffectedFile::path, Health.AffectedFile::state)
                .containsExactly(
                        tuple("/kept/a", Health.State.DEGRADED),
                        tuple("/victim/b", Health.State.DEGRADED),
                        tuple("/victim/c", Health.State.DEGRADED));
    }

    @Test
    void aPlainAllocationsObjectsAreItsFiles() {
        Owner plain = net.newOwner(new Layout(2, 1), AllocationOption.PLAIN);
        plain.storage.put(in.resolve("victim"), "/d", Progress.NONE);
        plain.stopHolders(0, 1);

        assertThat(plain.storage.health().affected(10))
                .extracting(Health.AffectedFile::path, Health.AffectedFile::state)
                .containsExactlyInAnyOrder(tuple("/d/b", Health.State.LOST), tuple("/d/c", Health.State.LOST));
    }

    @Test
    void aPackThatIsOutOfReachIsNotTakenForLost() throws IOException {
        stored("later", 100);
        List<String> before = objects();

        assertThat(through(withoutReaching(ofVictim.subList(0, 1)))
                        .history()
                        .prune()
                        .warnings())
                .isNotEmpty();
        Storage cutOff = through(withoutReaching(ofVictim));
        assertThatThrownBy(() -> cutOff.history().prune(Duration.ZERO)).hasMessageContaining("no pack was removed");
        assertThatThrownBy(() -> cutOff.put(in.resolve("kept"), "/victim", Progress.NONE))
                .hasMessageContaining("cannot read");

        assertThat(objects())
                .containsAll(
                        before.stream().filter(path -> path.contains("packs")).toList());
        assertHolds("/", in);
    }

    private Transport withoutReaching(List<String> packs) {
        List<String> hashes = packs.stream()
                .map(pack -> new RemotePath(pack).lookupHash(owner.id()).hex())
                .toList();
        return net.cutWhen(call -> calls(call, "file/download")
                && hashes.stream().anyMatch(call.headers().values()::contains));
    }
}
