package org.shardproof.network.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Checks;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.Verification;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.verify.PageStore;
import org.shardproof.core.verify.Probe;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;

/** What {@code verify} takes, and what it remembers. */
class RecordTest extends VerifyFixture {
    private static List<String> leaves(Transport.Exchange call) {
        return Pattern.compile("\"leaf\":\\d+")
                .matcher(new String(call.body().get(0), StandardCharsets.UTF_8))
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private List<String> readInFull() {
        return lastChecks().entrySet().stream()
                .filter(file -> file.getValue().read() != null)
                .map(Map.Entry::getKey)
                .toList();
    }

    @Test
    void manySmallFilesTakeOneRequestForEachBlobberAndAQuarterIsReadAtATime() throws IOException {
        usePlain();
        storeAll("/d", 20, 2000);
        List<Transport.Exchange> asked = new CopyOnWriteArrayList<>();
        Storage watched = through(call -> {
            asked.add(call);
            return net.http.send(call);
        });

        assertThat(watched.checks().sample("/d", Progress.NONE).files()).isEqualTo(20);

        assertThat(asked).filteredOn(call -> calls(call, "verify")).hasSize(3);
        watched.checks().sample("/d", Progress.NONE);
        assertThat(asked)
                .filteredOn(call -> calls(call, "verify"))
                .map(RecordTest::leaves)
                .hasSize(6)
                .doesNotHaveDuplicates();
        for (int quarter = 1; quarter <= 4; quarter++) {
            assertThat(read(25).files()).isEqualTo(5);
            assertThat(readInFull()).hasSize(5 * quarter);
        }
        storage.move("/d/f1", "/moved");
        storage.put(TestFiles.random(directory.resolve("new"), 2000), "/d/f2", Progress.NONE);
        assertThat(readInFull()).hasSize(19).contains("/moved").doesNotContain("/d/f2");
    }

    @Test
    void anInterruptedReadGoesOnWithinALargeFileAtItsRate() throws IOException {
        usePlain();
        stored("a", 2 * 4 * BLOCK);
        stored("b", 2 * 16 * BLOCK);
        long total = 3 * 20 * BLOCK;
        Shardproof sdk =
                net.sdk(owner.wallet).rememberIn(directory.resolve("known")).limitRate(6 * BLOCK);
        Checks checks = sdk.open(storage.id()).checks();
        assertThatThrownBy(() -> checks.read(null, 100, (done, all) -> {
                    assertThat(all).isEqualTo(total);
                    ShardproofException.require(done <= total / 2, ErrorCode.UNAVAILABLE, "stopped");
                }))
                .hasMessage("stopped");

        Verification resumed = checks.read(null, 100, Progress.NONE);

        assertThat(resumed)
                .extracting(Verification::sound, Verification::files, Verification::resumed)
                .containsExactly(true, 2L, total / 2);
        assertThat(resumed.transferred()).isBetween(total / 2, total * 6 / 10);
        assertThat(checks.runs()).extracting(CheckRun::complete).containsExactly(false, true);
        CheckRun second = checks.runs().get(1);
        assertThat(Duration.between(second.started(), second.ended())).isGreaterThanOrEqualTo(Duration.ofSeconds(4));
        assertThat(checks.read(null, 100, Progress.NONE).resumed()).isZero();
    }

    @Test
    void aReadStartsAFileAgainInWhichDamageWasFoundSinceItWasInterrupted() throws IOException {
        usePlain();
        stored("file", 2 * 8 * BLOCK);
        owner.awaitConfirmed();
        Checks checks =
                net.sdk(owner.wallet).limitRate(6 * BLOCK).open(storage.id()).checks();
        assertThatThrownBy(() -> checks.read(
                        null,
                        100,
                        (done, all) -> ShardproofException.require(done <= all / 2, ErrorCode.UNAVAILABLE, "stopped")))
                .hasMessage("stopped");
        assertThat(checks.runs().get(0).place()).isNotNull();
        owner.holder(2).worker("repairs").pause();
        TestFiles.invert(owner.shardFile("/file", 2), 0, BLOCK);
        assertThat(sample().sound()).isFalse();

        assertThat(damage(read(100))).containsExactly("/file 2 CORRUPT");
    }

    @Test
    void aLaterWriteKeepsAFilesDatesAndARepackingDoesNot() throws IOException {
        storeAll("/d", 2, 100_000);
        read(100);
        stored("later", 10);
        assertThat(readInFull()).containsExactly("/d/f0", "/d/f1");

        storage.remove("/d/f0");
        storage.history().prune(Duration.ZERO);

        assertThat(readInFull()).isEmpty();
    }

    @Test
    void aPruneDuringACheckIsNoDamageAndItsNewPackIsChecked() throws IOException {
        storeAll("/d", 2, 100_000);
        storage.remove("/d/f0");
        AtomicBoolean pruned = new AtomicBoolean();
        Storage overtaken = through(call -> {
            if (calls(call, "verify") && !pruned.getAndSet(true)) {
                storage.history().prune(Duration.ZERO);
                net.advance(Duration.ofSeconds(25));
            }
            return net.http.send(call);
        });

        assertThat(overtaken.checks().sample("/d", Progress.NONE))
                .extracting(Verification::sound, Verification::files)
                .containsExactly(true, 1L);
        assertThat(lastChecks().get("/d/f1").sampled()).isNotNull();
    }

    @Test
    void aBlobberThatChargesForReadsIsPaid() throws IOException {
        TestCli operator = net.cli(directory.resolve("operator"), net.operator.wallet());
        net.nodes(Role.BLOBBER)
                .forEach(node -> operator.run("node", "set", node.name(), "--read-price", "1")
                        .succeeded());
        usePlain();
        stored("file", 200_000);

        assertThat(read(100).notChecked())
                .hasSize(3)
                .allMatch(slot -> slot.reason().contains("read pool"));
        newCli().run("wallet", "lock-reads", "1").succeeded();

        assertThat(read(100).sound()).isTrue();
    }

    @Test
    void aBlobberRefusesMoreThanOneRequestsWorth() {
        Probe probe = new Probe(1L << 30, PageStore.nameOf(new byte[0]), 0, Probe.BLOCKS_PER_REQUEST, 0);
        Allocation.Slot slot = owner.slot(0);
        Request request = new Request("POST", "/v1/verify/" + storage.id())
                .field("asked", Json.text(Map.of("probes", List.of(probe, probe))));

        assertThatThrownBy(() -> new NodeEndpoint(slot.name(), slot.blobberId(), slot.url(), owner.clients.caller())
                        .sendSigned(request))
                .hasMessageContaining("at most 256 probes, of 1024 blocks");
    }
}
