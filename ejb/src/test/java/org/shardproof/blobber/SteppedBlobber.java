package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.testing.ManualClock;

/** A real blobber and a real ledger on their databases. Workers are stepped and rounds are made by hand. */
final class SteppedBlobber implements AutoCloseable {
    private final Random random = new Random(11);
    private final Parallel parallel = new Parallel();
    final Wallet ledgerWallet = Wallet.generate(random);
    final Wallet wallet = Wallet.generate(random);
    final Wallet partner = Wallet.generate(random);
    private final Path directory;
    private final Map<Setting, Long> ledgerSettings =
            new HashMap<>(Map.of(Setting.EXPIRY_GRACE_ROUNDS, 20L, Setting.CANCEL_GRACE_ROUNDS, 1L));

    final ManualClock clock = new ManualClock();
    final Wallet owner = Wallet.generate(random);
    final Wallet delegate = Wallet.generate(random);
    final FakeJobs jobs = new FakeJobs();
    Ledger ledger;
    Blobber blobber;
    boolean ledgerIsUp = true;

    /** What the partner serves to a rebuild, by validation root, and how often it was asked. */
    final Map<String, RangeProof> partnersShards = new HashMap<>();

    final AtomicInteger downloads = new AtomicInteger();

    /** The last part of the route of each request to the ledger. */
    final List<String> requests = new CopyOnWriteArrayList<>();

    private final List<String> unexpectedRoutes = new CopyOnWriteArrayList<>();

    SteppedBlobber(Path directory) {
        this(directory, Map.of());
    }

    SteppedBlobber(Path directory, Map<Setting, Long> ledgerOverrides) {
        ledgerSettings.putAll(ledgerOverrides);
        this.directory = directory;
        // Staged files are dated by the file system, so the clock has to be near its time.
        clock.advance(Duration.between(clock.instant(), Instant.now().minus(Duration.ofDays(2))));
        ledger = openLedger();
        blobber = open(Map.of());
        step("health");
        call(
                partner,
                new Input.AddBlobber(
                        "partner", NodeSettings.initial("http://partner.invalid", "", delegate.id(), 1L << 30)));
        call(delegate, new Input.Issue(owner.id(), 1000 * Coins.CREDIT));
        Stream.of(id(), new NodeId(partner.id()))
                .forEach(node -> call(owner, new Input.StakePoolLock(3, node), 100 * Coins.CREDIT));
    }

    NodeId id() {
        return new NodeId(wallet.id());
    }

    Path staging() {
        return directory.resolve("blobber/data/staging");
    }

    void step(String worker) {
        blobber.workers().stream()
                .filter(found -> found.name().equals(worker))
                .findFirst()
                .orElseThrow()
                .step()
                .run();
    }

    void round() {
        clock.advance(Duration.ofSeconds(1));
        ledger.makeRound();
    }

    String call(Wallet sender, Input input) {
        return call(sender, input, 0);
    }

    String call(Wallet sender, Input input, long value) {
        long nonce = ledger.chain().account(sender.id()).nextNonce();
        Hash hash = ledger.accept(Transaction.Draft.call(input, value)
                        .signedBy(
                                sender,
                                ledgerWallet.id(),
                                nonce,
                                clock.instant().getEpochSecond()))
                .hash();
        round();
        return ledger.chain().confirmation(hash).outputOrThrow();
    }

    /** Cancels it, and lets the week pass in which that can be taken back. */
    void cancel(AllocationId id) {
        call(owner, new Input.CancelAllocation(id));
        round();
        step("allocations");
        clock.advance(Duration.ofDays(7));
    }

    /** Returns its id. The blobber has slot 0. */
    AllocationId allocate(boolean signedRequests) {
        Input request = Input.NewAllocation.of(
                new Layout(1, 1), 1 << 20, List.of(id(), new NodeId(partner.id())), signedRequests);
        return Json.parse(call(owner, request), Allocation.class).id();
    }

    void reopen(Map<Setting, Long> settings) {
        blobber.close();
        blobber = open(settings);
    }

    /** Copies a folder of a node, such as {@code blobber/db}, while the node is down. */
    void backUp(String folder) {
        whileDown(
                folder,
                () -> copy(
                        directory.resolve(folder), directory.resolve("backup").resolve(folder)));
    }

    /** Without a backup, the folder is lost. */
    void restore(String... folders) {
        whileDown(
                folders[0],
                () -> Stream.of(folders)
                        .forEach(folder ->
                                copy(directory.resolve("backup").resolve(folder), directory.resolve(folder))));
    }

    void reopenLedger() {
        whileDown("ledger", () -> {});
    }

    NodeClients clients(Wallet key) {
        return context("", key, Map.of()).clients();
    }

    private void whileDown(String folder, Runnable work) {
        if (folder.startsWith("ledger")) {
            ledger.close();
            work.run();
            ledger = openLedger();
        } else {
            blobber.close();
            work.run();
            blobber = open(Map.of());
        }
    }

    private static void copy(Path from, Path to) {
        try (Stream<Path> files = Files.exists(from) ? Files.walk(from) : Stream.empty()) {
            DurableFiles.deleteTree(to);
            Files.createDirectories(to.getParent());
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Ledger openLedger() {
        return new Ledger(
                context("ledger", ledgerWallet, ledgerSettings),
                new Governance(delegate.id(), Map.of(id().hex(), Role.BLOBBER, partner.id(), Role.BLOBBER)));
    }

    @Override
    public void close() {
        blobber.close();
        ledger.close();
        parallel.close();
        // The blobber may have caught the error, or met it on another thread.
        assertThat(unexpectedRoutes).isEmpty();
    }

    /** No node may have been slashed, and the log must replay. */
    void auditAndClose() {
        try {
            assertThat(ledger.nodes().nodes().stream()
                            .mapToLong(NodeInfo::slashed)
                            .sum())
                    .isZero();
            LedgerAudit.run(ledger.chain().log(), ledgerWallet.publicKey(), null);
        } finally {
            close();
        }
    }

    private Blobber open(Map<Setting, Long> settings) {
        return new Blobber(context("blobber", wallet, settings), jobs, delegate.id(), "");
    }

    private NodeContext context(String name, Wallet key, Map<Setting, Long> settings) {
        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(key, this::askLedger, clock),
                parallel,
                "http://ledger.invalid",
                ledgerWallet.publicKey());
        return new NodeContext(
                name,
                "http://" + name + ".invalid",
                directory.resolve(name),
                new Settings(false, settings),
                random,
                clients);
    }

    private Transport.Reply askLedger(Transport.Exchange exchange) {
        ShardproofException.require(ledgerIsUp, ErrorCode.UNAVAILABLE, "the ledger is down");
        try {
            return new Transport.Reply(200, Json.bytes(answer(exchange)));
        } catch (ShardproofException e) {
            return new Transport.Reply(400, Json.bytes(ErrorBody.of(e)));
        }
    }

    private Object answer(Transport.Exchange exchange) {
        String route = exchange.uri().getPath();
        if (route.contains("/file/download/")) {
            ShardproofException.require(
                    exchange.uri().getHost().startsWith("partner"), ErrorCode.SHARD_MISSING, "not here");
            downloads.incrementAndGet();
            return partnersShards.get(exchange.headers().get(Headers.VALIDATION_ROOT));
        }
        if (route.contains("/handover/block/")) {
            ShardBlock block = Json.parse(exchange.body().get(0), ShardBlock.class);
            return partnersShards.get(block.validationRoot().hex());
        }
        if (route.contains("/writemarker/lock/")) {
            return new BlobberReplies.LockState(BlobberReplies.LockState.GRANTED, 0);
        }
        Map<String, String> query = Stream.ofNullable(exchange.uri().getQuery())
                .flatMap(all -> Stream.of(all.split("&")))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        String name = route.substring(route.lastIndexOf('/') + 1);
        requests.add(name);
        return switch (name) {
            case "put" -> ledger.accept(Json.parse(exchange.body().get(0), Transaction.class));
            case "confirmation" -> {
                // Whoever waits for a round gets one.
                if (ledger.chain().progress(new Hash(query.get("hash"))).confirmation() == null) {
                    round();
                }
                yield ledger.chain().progress(new Hash(query.get("hash")));
            }
            case "openrepairs" -> ledger.openRepairs(new NodeId(query.get("blobber")));
            case "openchallenges" -> ledger.openChallenges(new NodeId(query.get("blobber")), 0, 50);
            case "getReadPoolStat" -> ledger.chain().readPool(query.get("client_id"));
            case "balance" -> ledger.chain().account(query.get("client_id"));
            case "versions", "latestversion" ->
                ledger.versions(
                        new AllocationId(query.get("allocation")),
                        Long.parseLong(query.getOrDefault("after", "" + Long.MAX_VALUE)),
                        new NodeId(ledger.authenticate(new Credentials(
                                "GET", route, header -> exchange.headers().getOrDefault(header, "")))));
            case "objects" ->
                ledger.objects(
                        new AllocationId(query.get("allocation")),
                        new Hash(query.getOrDefault("path_hash", "")),
                        query.getOrDefault("after", ""));
            case "signedshares" ->
                ledger.signedShares(new AllocationId(query.get("allocation")), Hash.NONE, "", NodeId.NONE);
            case "peers" -> ledger.forBlobbers().peers(Long.parseLong(query.get("known")));
            case "blobber_changes" ->
                ledger.forBlobbers().changes(new NodeId(query.get("blobber")), Long.parseLong(query.get("after")));
            case "getBlobber" -> ledger.provider(new NodeId(query.get("blobber_id")));
            case "allocation" -> ledger.allocation(new AllocationId(query.get("allocation")));
            case "blobber_allocations" ->
                ledger.forBlobbers().allocationsHeldBy(new NodeId(query.get("blobber")), query.get("after"));
            case "latestreadmarker" ->
                ledger.latestReadMarker(
                                new AllocationId(query.get("allocation")),
                                new NodeId(query.get("blobber")),
                                query.get("client"))
                        .<Object>map(marker -> marker)
                        .orElseGet(Replies.Nothing::new);
            default -> {
                unexpectedRoutes.add(route);
                throw new AssertionError("no test expects a call to " + route);
            }
        };
    }
}
