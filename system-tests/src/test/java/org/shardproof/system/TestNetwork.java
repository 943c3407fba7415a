package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.shardproof.cli.local.LocalCredits;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;

/** The shared network as its owner and operator see it, over HTTP, and its blobbers' disks. */
final class TestNetwork implements AutoCloseable {
    static final Transport HTTP = new HttpTransport();

    private static final Set<Wallet> FUNDED = ConcurrentHashMap.newKeySet();
    private static boolean deployed;

    final Wallet owner;
    final PublicKey ledgerKey = ledgerKey();
    private final Parallel parallel = new Parallel();
    final NodeClients clients;
    final NodeClients operator = clients(WalletFile.read(SharedServer.HOME.operatorWallet()), HTTP);
    final LedgerClient ledger;
    final HostClient host = new HostClient(
            SharedServer.settings().url().toString(),
            caller(WalletFile.read(SharedServer.HOME.operatorWallet()), HTTP));
    private final Shardproof sdk;
    final Storage storage;

    TestNetwork() {
        this(WalletFile.read(SharedServer.HOME.ownerWallet()));
    }

    /** Uses the wallet's first allocation, and makes one if need be. */
    TestNetwork(Wallet owner, AllocationOption... options) {
        this.owner = owner;
        clients = clients(owner, HTTP);
        ledger = clients.ledger();
        sdk = sdk(owner);
        await(
                "all nodes online",
                () -> ledger.nodes().stream()
                                .filter(node -> node.state() == NodeInfo.State.ONLINE)
                                .count()
                        >= 12);
        new LocalCredits(operator).prepare(List.of());
        storage = sdk.allocations().stream().findFirst().orElseGet(() -> {
            fund(owner);
            return sdk.createAllocation(Layout.DEFAULT, 4L << 30, options);
        });
    }

    Wallet fund(Wallet wallet) {
        new LocalCredits(operator).grant(wallet.id());
        FUNDED.add(wallet);
        return wallet;
    }

    /** Each one that stayed would take its share of the challenges, and of the nodes' time, from all later tests. */
    static void endAllocationsOfTestWallets() {
        String home = WalletFile.read(SharedServer.HOME.ownerWallet()).id();
        List<Wallet> wallets =
                FUNDED.stream().filter(wallet -> !wallet.id().equals(home)).toList();
        FUNDED.clear();
        try (Parallel parallel = new Parallel()) {
            parallel.drain(wallets, 16, wallet -> {
                LedgerClient ledger = clients(wallet, HTTP, parallel).ledger();
                ledger.allocations(wallet.id()).stream()
                        .filter(allocation -> !allocation.finalized())
                        .forEach(allocation -> ledger.execute(new Input.CancelAllocation(allocation.id())));
            });
        }
    }

    /** Deploys the EAR if it is not deployed. */
    static void up() {
        Cli.SHARED.run("up", "--fast").succeeded();
        deployed = true;
    }

    /** For after the first test class, which deploys and undeploys by itself. */
    static void ensureUp() {
        if (!deployed) {
            up();
        }
    }

    static Shardproof sdk(Wallet wallet) {
        return Shardproof.connect(SharedServer.settings().ledgerUrl(), ledgerKey(), wallet);
    }

    static Transport cutWhen(Predicate<Transport.Exchange> cut) {
        return exchange -> {
            ShardproofException.require(!cut.test(exchange), ErrorCode.UNAVAILABLE, "cut off");
            return HTTP.send(exchange);
        };
    }

    static void await(String what, Callable<Boolean> condition) {
        Awaitility.await(what)
                .ignoreExceptionsInstanceOf(ShardproofException.class)
                .pollInterval(Duration.ofMillis(200))
                .atMost(Duration.ofMinutes(5))
                .until(condition);
    }

    static NodeEndpoint.Caller caller(Wallet wallet, Transport transport) {
        return new NodeEndpoint.Caller(wallet, transport, Clock.systemUTC());
    }

    NodeClients clients(Wallet wallet, Transport transport) {
        return clients(wallet, transport, parallel);
    }

    private static NodeClients clients(Wallet wallet, Transport transport, Parallel parallel) {
        return NodeClients.of(
                caller(wallet, transport),
                parallel,
                SharedServer.settings().ledgerUrl().toString(),
                ledgerKey());
    }

    static PublicKey ledgerKey() {
        return WalletFile.read(SharedServer.HOME.nodeWallet("ledger")).publicKey();
    }

    Allocation allocation() {
        return ledger.allocation(storage.id());
    }

    Allocation.Slot slot(int slot) {
        return allocation().slot(slot);
    }

    NodeInfo node(String name) {
        return ledger.nodes().stream()
                .filter(node -> node.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    void setRunning(String name, boolean running) {
        host.setRunning(
                host.info().nodes().stream()
                        .filter(node -> node.name().equals(name))
                        .findFirst()
                        .orElseThrow(),
                running);
        await(name + " seen by the ledger", () -> (node(name).state() == NodeInfo.State.ONLINE) == running);
    }

    /** Stops the holders of these slots, until the network is closed or they are started again. */
    List<String> stop(int... slots) {
        List<String> names =
                Arrays.stream(slots).mapToObj(slot -> slot(slot).name()).toList();
        names.parallelStream().forEach(name -> setRunning(name, false));
        return names;
    }

    void whileLedgerIsDown(Runnable work) {
        HostInfo.Node node = host.info().nodes().stream()
                .filter(found -> found.role() == Role.LEDGER)
                .findFirst()
                .orElseThrow();
        host.setRunning(node, false);
        try {
            work.run();
        } finally {
            host.setRunning(node, true);
        }
    }

    long failures() {
        return ledger.status("").challenges().failed();
    }

    void startAll() {
        host.info().nodes().parallelStream()
                .filter(node -> !node.running())
                .forEach(node -> setRunning(node.name(), true));
    }

    /** Waits until every slot is healthy and has redeemed the marker of the latest version. */
    void awaitSealed() {
        awaitSealed(storage.id());
    }

    void awaitSealed(String allocationId) {
        await("every slot sealed", () -> {
            Allocation now = ledger.allocation(allocationId);
            return now.blobberDetails().stream()
                    .allMatch(slot -> slot.state() == SlotState.HEALTHY
                            && (slot.redeemed() == null ? "" : slot.redeemed().allocationRoot())
                                    .equals(now.version().root(slot.slot())));
        });
    }

    void awaitPass(String name) {
        long before = node(name).passed();
        await(name + " passing a challenge", () -> node(name).passed() > before);
    }

    /** The first order for the slot after a round. */
    Repair awaitRepair(int slot, long afterRound, Set<Repair.State> states) {
        Supplier<Optional<Repair>> find = () -> ledger.repairs(storage.id()).stream()
                .filter(repair -> repair.order().slot() == slot
                        && repair.order().round() > afterRound
                        && states.contains(repair.state()))
                .reduce((newer, older) -> older);
        await("a repair of slot " + slot + " to be " + states, () -> find.get().isPresent());
        return find.get().orElseThrow();
    }

    long round() {
        return ledger.status("").round();
    }

    Path shards(String blobber) {
        return SharedServer.HOME.nodeData(blobber).resolve("shards").resolve(storage.id());
    }

    Path shardFile(String remote, int slot) {
        return shardFile(storage.id(), remote, slot);
    }

    Path shardFile(String allocationId, String remote, int slot) {
        Allocation allocation = ledger.allocation(allocationId);
        ObjectRecord file = new VerifiedTree(ledger, allocation).require(remote);
        return SharedServer.HOME
                .nodeData(allocation.slot(slot).name())
                .resolve("shards")
                .resolve(allocationId)
                .resolve(file.size(slot) + "-" + file.roots(slot).validationRoot());
    }

    /** What the admin console's Batch page shows. */
    String batchJobs() {
        Request list = new Request("GET", "/management/domain/list-batch-jobs")
                .query("long", true)
                .header("Accept", "application/json")
                .header(
                        "Authorization",
                        "Basic "
                                + Base64.getEncoder()
                                        .encodeToString(
                                                ("admin:" + SharedServer.HOME.adminPassword()).getBytes(UTF_8)));
        return new String(
                HTTP.send(list.to(SharedServer.settings().adminUrl().toString(), Map.of()))
                        .body(),
                UTF_8);
    }

    RebuildReport report(RepairOrder order) {
        NodeInfo target = ledger.nodes().stream()
                .filter(node -> node.id().equals(order.targetId()))
                .findFirst()
                .orElseThrow();
        return new BlobberClient(
                        new NodeEndpoint(target.name(), target.id(), target.url(), clients.caller()),
                        order.allocationId())
                .rebuild(order.id());
    }

    @Override
    public void close() {
        startAll();
        sdk.close();
        parallel.close();
    }
}
