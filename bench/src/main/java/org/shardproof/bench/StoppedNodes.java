package org.shardproof.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.shardproof.blobber.challenge.Prover;
import org.shardproof.blobber.challenge.WholeProof;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.cli.home.Home;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** The ledger and one blobber of a stopped network, opened in this JVM, so that two sizes can take turns at one step. */
final class StoppedNodes implements AutoCloseable {
    private final Home home;
    private final Random random = new Random(1);
    private final Parallel parallel = new Parallel();
    private final Wallet key;
    private final Database ledgerTables;
    private final Database blobberTables;
    private final Ledger ledger;
    private final Prover prover;
    private final Allocation allocation;
    private final List<Wallet> wallets;
    private final int blobbers;
    private int beats;

    StoppedNodes(Path copy) {
        home = new Home(copy);
        key = WalletFile.read(home.nodeWallet("ledger"));
        NodeEndpoint.Caller nobody = new NodeEndpoint.Caller(
                key,
                exchange -> {
                    throw new IllegalStateException("these steps call nobody");
                },
                Clock.systemUTC());
        ledgerTables = Database.open(home.node("ledger"), Role.LEDGER);
        ledger = new Ledger(
                new NodeContext(
                        "ledger",
                        Network.URL,
                        home.node("ledger"),
                        new Settings(false, Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L)),
                        random,
                        NodeClients.of(nobody, parallel, Network.URL, key.publicKey())),
                new Governance(WalletFile.read(home.operatorWallet()).id(), Map.of()),
                ledgerTables);
        allocation = ledger.allocations(WalletFile.read(home.ownerWallet()).id()).allocations().stream()
                .filter(one -> !one.finalized())
                .findFirst()
                .orElseThrow();
        String name = allocation.slot(0).name();
        blobberTables = Database.open(home.node(name), Role.BLOBBER);
        prover = new Prover(
                new LocalSlots(blobberTables, new ShardStore(home.nodeData(name), () -> {})),
                ledger.context().ledger(),
                any -> false);
        blobbers = ledger.status("").blobbers().size();
        wallets = ledger.nodes().nodes().stream()
                .map(node -> WalletFile.read(home.nodeWallet(node.name())))
                .toList();
    }

    /** Stops the network for it. */
    static Path copy(Network network, String name) throws IOException {
        String blobber = network.allocation().slot(0).name();
        network.command("down");
        Home copy = new Home(network.file(name));
        Files.createDirectories(copy.node("ledger"));
        Files.copy(network.home.ownerWallet(), copy.ownerWallet());
        Files.copy(network.home.operatorWallet(), copy.operatorWallet());
        for (String node : requireNonNull(network.nodes().toFile().list())) {
            Files.createDirectories(copy.node(node));
            Path wanted = node.equals("ledger") || node.equals(blobber)
                    ? network.home.node(node).resolve(".")
                    : network.home.nodeWallet(node);
            Program.of("cp", "-a", wanted, copy.node(node)).run();
        }
        Program.of("sync", "--file-system", copy.root()).run();
        return copy.root();
    }

    void prove() {
        Allocation.Slot slot = allocation.slot(0);
        WriteMarker marker = requireNonNull(slot.redeemed());
        Challenge challenge = new Challenge(
                "",
                0,
                0,
                allocation.id(),
                slot.blobberId(),
                random.nextLong(),
                marker.allocationRoot(),
                marker.timestamp(),
                marker.chainHash(),
                List.of(),
                0,
                null,
                "",
                "",
                Hash.NONE,
                Hash.NONE,
                false);
        Timing.check(WholeProof.make(prover, challenge, home.root().resolve("spool")) > 0, "the proof is empty");
    }

    void drawSample() {
        Timing.check(ledger.sampler().draw(allocation.slot(0).blobberId(), 1).size() == 1, "no sample was drawn");
    }

    /** With one node's health check, which keeps them all online. */
    void makeRound() {
        beat();
        Timing.check(ledger.makeRound().stateChangesCount() >= 2, "the round drew no challenge");
    }

    /** Health checks, each synced as it is accepted, in rounds of ten from each node. */
    double transactionRate() throws IOException {
        int each = 10 * wallets.size();
        return each
                / Timing.sideBySide(
                        15,
                        () -> Timing.wall(() -> {
                            IntStream.range(0, each).forEach(any -> beat());
                            Timing.check(ledger.makeRound().stateChangesCount() >= each, "the round left some out");
                        }))[0];
    }

    private void beat() {
        int next = beats++ % wallets.size();
        Wallet node = wallets.get(next);
        Input check = next < blobbers ? new Input.BlobberHealthCheck() : new Input.ValidatorHealthCheck();
        long nonce = ledger.chain().account(node.id()).nextNonce();
        ledger.accept(Transaction.call(node, key.id(), nonce, System.currentTimeMillis() / 1000, check));
    }

    @Override
    public void close() {
        ledger.close();
        blobberTables.close();
        parallel.close();
    }
}
