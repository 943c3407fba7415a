package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.platform.commons.support.ReflectionSupport;
import org.shardproof.cli.home.DefaultAllocation;
import org.shardproof.cli.local.LocalCredits;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.files.VolumeFiles;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.VolumeView;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The shared server's network, as one owner and the operator see it over HTTP, and its blobbers' disks. Closing it leaves
 * no file and no stopped node behind, so the ledger's draws fall only on the running test's slots.
 */
final class SharedNetwork implements AutoCloseable {
    static final Transport HTTP = new HttpTransport();

    private static final long ALLOCATION_BYTES = 4L << 30;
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

    /** A new wallet with a new allocation, which is encrypted unless the options say otherwise. */
    SharedNetwork(AllocationOption... options) {
        this(Layout.DEFAULT, options);
    }

    SharedNetwork(Layout layout, AllocationOption... options) {
        this(Wallet.generate(new SecureRandom()), sdk -> sdk.createAllocation(layout, ALLOCATION_BYTES, options));
    }

    private SharedNetwork(Wallet owner, Function<Shardproof, Storage> allocate) {
        ensureUp();
        this.owner = owner;
        clients = clients(owner, HTTP);
        ledger = clients.ledger();
        sdk = sdk(owner);
        awaitRecovery(
                "all nodes online",
                () -> ledger.nodes().stream().filter(NodeInfo::online).count() >= 12);
        new LocalCredits(operator).prepare(List.of(owner.id()));
        storage = allocate.apply(sdk);
    }

    /** The home's own wallet and allocation, which commands use unless they are told otherwise. */
    static SharedNetwork ofHome() {
        ensureUp();
        return new SharedNetwork(
                WalletFile.read(SharedServer.HOME.ownerWallet()),
                sdk -> sdk.allocations().get(0));
    }

    Wallet fund(Wallet wallet) {
        new LocalCredits(operator).grant(wallet.id());

        return wallet;
    }

    /** Deploys the EAR if it is not deployed. */
    static void up() {
        Cli.SHARED.run("up", "--fast").succeeded();
        deployed = true;
    }

    /** For a test that deploys and undeploys by itself. */
    static void setDeployed(boolean now) {
        deployed = now;
    }

    static void ensureUp() {
        if (!deployed) {
            up();
        }
    }

    static Shardproof sdk(Wallet wallet) {
        return Shardproof.connect(SharedServer.settings().ledgerUrl(), ledgerKey(), wallet);
    }

    /** The allocation, as another process with those clients would open it. */
    static Storage open(String allocationId, NodeClients clients) {
        return ReflectionSupport.newInstance(Shardproof.class, clients).open(allocationId);
    }

    static Transport cutWhen(Predicate<Transport.Exchange> cut) {
        return exchange -> {
            ShardproofException.require(!cut.test(exchange), ErrorCode.UNAVAILABLE, "cut off");
            return HTTP.send(exchange);
        };
    }

    /** What the condition throws fails the test. */
    static void await(String what, Callable<Boolean> condition) {
        waiting(what).until(condition);
    }

    /** For while a server is being killed or started, when requests are expected to fail. */
    static void awaitRecovery(String what, Callable<Boolean> condition) {
        waiting(what).ignoreExceptionsInstanceOf(ShardproofException.class).until(condition);
    }

    private static ConditionFactory waiting(String what) {
        return Awaitility.await(what)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(200))
                .atMost(Duration.ofMinutes(5));
    }

    static NodeEndpoint.Caller caller(Wallet wallet, Transport transport) {
        return new NodeEndpoint.Caller(wallet, transport, Clock.systemUTC());
    }

    NodeClients clients(Wallet wallet, Transport transport) {

        return NodeClients.of(
                caller(wallet, transport),
                parallel,
                SharedServer.settings().ledgerUrl().toString(),
                ledgerKey());
    }

    private static PublicKey ledgerKey() {
        return WalletFile.read(SharedServer.HOME.nodeWallet("ledger")).publicKey();
    }

    Allocation allocation() {
        return ledger.allocation(new AllocationId(storage.id()));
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

    /** Without validators the ledger draws no challenge, so none can come between damage and the check that a test orders. */
    void stopValidators() {
        host.info().nodes().parallelStream()
                .filter(node -> node.role() == Role.VALIDATOR)
                .forEach(node -> setRunning(node.name(), false));
    }

    /** Pays for an availability challenge of an object's first piece in that slot, and returns its id. */
    String challengePiece(String remote, int slot) {
        Input request = new Input.ChallengeAvailability(
                new AllocationId(storage.id()),
                new RemotePath(remote).lookupHash(new AllocationId(storage.id())),
                slot,
                0L);
        return Json.parse(ledger.execute(request, AvailabilityRules.FEE), PieceChallenge.class)
                .id();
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
    void awaitConfirmed() {
        await("every slot to be confirmed", () -> {
            Allocation now = allocation();
            return now.blobberDetails().stream()
                    .allMatch(slot -> slot.state() == SlotState.HEALTHY
                            && (slot.redeemed() == null
                                            ? Hash.NONE
                                            : slot.redeemed().allocationRoot())
                                    .equals(now.version().root(slot.slot())));
        });
    }

    void awaitPass(String name) {
        long before = node(name).passed();
        await(name + " passing a challenge", () -> node(name).passed() > before);
    }

    /** The first order for the slot after a round. */
    Repair awaitRepair(int slot, long afterRound, Set<Repair.State> states) {
        Supplier<Optional<Repair>> find = () -> ledger.repairs(new AllocationId(storage.id())).stream()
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

    /** In one step, since the blobber may be writing there. */
    void wipeShards(String blobber) throws IOException {
        Path doomed = SharedServer.WORK.resolve("wiped");
        Files.move(shards(blobber), doomed, StandardCopyOption.ATOMIC_MOVE);
        DurableFiles.deleteTree(doomed);
    }

    /** The pack in which a file of a volume begins. */
    RemotePath packOf(String remote) {
        try (ReadSession session =
                new ReadSession(new ObjectTree(allocation(), clients, null, new DirectoryCache()), clients)) {
            VolumeReader reader = new VolumeReader(session, VolumeKeys.of(owner, new AllocationId(storage.id())));
            return new VolumeFiles(VolumeView.of(reader, null), "the allocation")
                    .require(new RemotePath(remote))
                    .parts()
                    .findFirst()
                    .orElseThrow()
                    .object();
        }
    }

    Path shardFile(RemotePath object, int slot) {
        ObjectRecord file = new VerifiedTree(ledger, allocation()).require(object);
        return SharedServer.HOME.shard(
                slot(slot).name(),
                allocation().id(),
                file.size(slot),
                file.roots(slot).validationRoot());
    }

    /** What Payara's Batch monitoring says of one execution. */
    String batchExecution(long id) {
        Request list = new Request("GET", "/management/domain/list-batch-job-executions")
                .query("executionid", id)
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
        if (!owner.id().equals(WalletFile.read(SharedServer.HOME.ownerWallet()).id())) {
            ledger.allocations(owner.id()).stream()
                    .filter(Allocation::isInUse)
                    .forEach(allocation -> ledger.execute(new Input.CancelAllocation(allocation.id())));
        } else if (allocation().version().number() > 0) {
            // A volume is never empty again, so the home gets a new one.
            ledger.execute(new Input.CancelAllocation(new AllocationId(storage.id())));
            new DefaultAllocation(SharedServer.HOME, owner.id())
                    .set(new AllocationId(sdk.createAllocation(Layout.DEFAULT, ALLOCATION_BYTES)
                            .id()));
        }
        await(
                "the cancelled allocations to end",
                () -> ledger.allocations(owner.id()).stream()
                        .allMatch(allocation -> allocation.finalized() || allocation.isInUse()));
        sdk.close();
        parallel.close();
    }
}
