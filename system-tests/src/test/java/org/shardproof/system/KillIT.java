package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.core.TaskState;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;

/**
 * A ledger and four storage machines, each a Payara domain of its own, all over TLS. They are killed and cut off while an
 * owner keeps writing, and all that anybody does about it is to start them again.
 */
@Tag("soak")
@Order(Order.DEFAULT + 4)
class KillIT {
    private static final int KILLS = Integer.getInteger("shardproof.kills", 52);

    private enum During {
        UPLOAD,
        REBUILD,
        COMMIT,
        SETTLEMENT
    }

    private record Site(Machine machine, Link inward, Link toLedger) {
        void tellBlobber(String command) {
            machine.cli.here("node", command, machine.name + "-blobber-1").succeeded();
        }
    }

    private final Random random = new Random(Long.getLong("shardproof.seed", 1));
    private final List<AutoCloseable> opened = new ArrayList<>();
    private final List<Site> sites = new ArrayList<>();
    private final Map<During, Integer> kills = new EnumMap<>(During.class);
    private final Semaphore sent = new Semaphore(0);
    private volatile Predicate<Transport.Exchange> awaited = exchange -> false;
    private int ledgerKills;
    private int partitions;
    private Machine ledger;
    private Owner owner;
    private Writer writer;

    @TempDir
    private Path directory;

    @AfterEach
    void stop() throws Exception {
        for (int i = opened.size() - 1; i >= 0; i--) {
            opened.get(i).close();
        }
    }

    @Test
    @Timeout(value = 3, unit = TimeUnit.HOURS)
    void everyAcknowledgedFileOutlivesKillsAndPartitions() throws IOException {
        start();

        for (int cycle = 0; kills.size() < During.values().length || fewestKills() * kills.size() < KILLS; cycle++) {
            Allocation.Slot behind = anySlot();
            awaitRequest(call -> SdkFixture.calls(call, "file/upload") && SdkFixture.goesTo(call, behind));
            kill(During.UPLOAD, machineOf(behind.name()));
            // A commit that it misses, so that it has something to rebuild.
            writer.awaitNext();
            machineOf(behind.name()).up();
            killInRebuild(cycle % 4 == 1);
            killInCommit(cycle % 3 == 0);
            killInSettlement(cycle % 2 == 0);
            partition(sites.get(random.nextInt(sites.size())), cycle % 3);
        }
        writer.awaitNext();
        writer.close();
        owner.awaitWhole();

        writer.assertAllIntact(directory.resolve("back"));
        for (Site site : sites) {
            for (JsonNode scrub :
                    site.machine.cli.here("scrub", "--wait", "--json").json()) {
                assertThat(scrub.get("damaged").asLong()).as("%s", scrub).isZero();
            }
        }
        assertThat(owner.ledger.nodes())
                .allSatisfy(node -> assertThat(node)
                        .extracting(NodeInfo::state, NodeInfo::failed, NodeInfo::slashed)
                        .as("%s: %s", node.name(), owner.ledger.events(node.id()))
                        .containsExactly(NodeInfo.State.ONLINE, 0L, 0L));
        assertThat(owner.ledger.status("").alerts()).isEmpty();
        ledger.cli.here("ledger", "verify").succeeded();
        // Half of the slots are enough, and so is the other half.
        for (List<Site> half : List.of(sites.subList(0, 2), sites.subList(2, 4))) {
            half.forEach(site -> site.tellBlobber("stop"));
            writer.assertAllIntact(directory.resolve("without-" + half.get(0).machine.name));
            half.forEach(site -> site.tellBlobber("start"));
            owner.awaitWhole();
        }
        report("done; " + owner.ledger.status("").challenges());
    }

    private void start() throws IOException {
        ledger = open(new Machine("ledger", Machine.PATIENT));
        String url = "https://127.0.0.1:" + ledger.port;
        ledger.cli
                .run("up", "--url", url, "--blobbers", 0, "--validators", 0, "--fast")
                .succeeded();
        for (String name : List.of("a", "b", "c", "d")) {
            Machine machine = open(new Machine(name, Machine.PATIENT));
            sites.add(new Site(machine, open(new Link(machine.port)), open(new Link(ledger.port))));
        }
        sites.parallelStream().forEach(site -> site.machine.join(ledger, site.toLedger.url(), site.inward.url(), 1, 1));
        owner = open(new Owner(ledger, List.of(url), new Layout(2, 2)));
        Transport watched = exchange -> {
            if (awaited.test(exchange)) {
                sent.release();
            }
            return owner.tls.send(exchange);
        };
        writer = open(new Writer(owner.storage, owner.through(watched), directory.resolve("in")));
        writer.awaitNext();
    }

    private void killInRebuild(boolean theLedger) {
        List<String> target = new ArrayList<>();
        SharedNetwork.awaitRecovery("a rebuild to run, or none to be needed", () -> {
            rebuilding().ifPresent(target::add);
            return !target.isEmpty() || owner.ledger.status("").degraded() == 0;
        });
        if (!target.isEmpty()) {
            restart(During.REBUILD, theLedger ? ledger : machineOf(target.get(0)));
        }
    }

    private Optional<String> rebuilding() {
        return owner.ledger.repairs(new AllocationId(owner.storage.id())).stream()
                .filter(repair -> repair.state() == Repair.State.ORDERED)
                .flatMap(repair -> owner.ledger.nodes().stream()
                        .filter(node -> node.id().equals(repair.order().targetId())
                                && owner.clients
                                                .progress(
                                                        node.party(),
                                                        repair.order().id())
                                                .status()
                                        == TaskState.HANDLING))
                .map(NodeInfo::name)
                .findFirst();
    }

    private void killInCommit(boolean theLedger) {
        Allocation.Slot slot = anySlot();
        awaitRequest(call -> theLedger
                ? SdkFixture.calls(call, "transaction/put")
                : SdkFixture.calls(call, "connection/commit") && SdkFixture.goesTo(call, slot));
        restart(During.COMMIT, theLedger ? ledger : machineOf(slot.name()));
    }

    /** The markers of a commit are being redeemed, and a challenge is being answered. */
    private void killInSettlement(boolean theLedger) {
        writer.awaitNext();
        List<Allocation.Slot> challenged = new ArrayList<>();
        SharedNetwork.awaitRecovery("an open challenge", () -> {
            owner.allocation().blobberDetails().stream()
                    .filter(slot ->
                            !owner.ledger.openChallenges(slot.blobberId(), 0).isEmpty())
                    .forEach(challenged::add);
            return !challenged.isEmpty();
        });
        Parallel.pause(Duration.ofMillis(random.nextInt(1000)));
        restart(
                During.SETTLEMENT,
                theLedger ? ledger : machineOf(challenged.get(0).name()));
    }

    /** Cut off from all, or only from the ledger, or able to call and not to be called. */
    private void partition(Site site, int kind) throws IOException {
        List<Link> links = Stream.of(kind == 1 ? null : site.inward, kind == 2 ? null : site.toLedger)
                .filter(link -> link != null)
                .toList();
        links.forEach(Link::cut);
        Parallel.pause(Duration.ofSeconds(5 + random.nextInt(25)));
        for (Link link : links) {
            link.mend();
        }
        partitions++;
        report("cut off " + site.machine.name);
    }

    /** Returns a few milliseconds after the owner has begun to send it. */
    private void awaitRequest(Predicate<Transport.Exchange> request) {
        sent.drainPermits();
        awaited = request;
        try {
            assertThat(sent.tryAcquire(10, TimeUnit.MINUTES))
                    .as("the writer got that far; its failures are %s", writer.failures)
                    .isTrue();
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
        awaited = exchange -> false;
        Parallel.pause(Duration.ofMillis(random.nextInt(120)));
    }

    private void restart(During phase, Machine machine) {
        kill(phase, machine);
        machine.up();
    }

    private void kill(During phase, Machine machine) {
        Processes.kill(machine.server());
        kills.merge(phase, 1, Integer::sum);
        ledgerKills += machine == ledger ? 1 : 0;
        report("killed " + machine.name);
    }

    private int fewestKills() {
        return kills.values().stream().min(Integer::compare).orElseThrow();
    }

    private Allocation.Slot anySlot() {
        return owner.allocation().slot(random.nextInt(4));
    }

    private Machine machineOf(String node) {
        return sites.stream()
                .map(Site::machine)
                .filter(machine -> machine.hosts(node))
                .findFirst()
                .orElseThrow();
    }

    private void report(String event) {
        System.out.printf(
                "%tT %s: kills %s, %d of the ledger; %d partitions; %d puts acknowledged, %d failed%n",
                System.currentTimeMillis(),
                event,
                kills,
                ledgerKills,
                partitions,
                writer.acknowledged.size(),
                writer.failures.size());
    }

    private <T extends AutoCloseable> T open(T resource) {
        opened.add(resource);
        return resource;
    }
}
