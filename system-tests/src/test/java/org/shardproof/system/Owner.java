package org.shardproof.system;

import java.net.URI;
import java.util.List;
import java.util.Random;
import org.shardproof.cli.local.LocalCredits;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Pem;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;

/** A funded wallet with one encrypted allocation, on a network of {@link Machine}s. */
final class Owner implements AutoCloseable {
    final Wallet wallet = Wallet.generate(new Random(1));
    final Transport tls;
    final NodeClients clients;
    final NodeClients operator;
    final LedgerClient ledger;
    final Storage storage;

    private final Parallel parallel = new Parallel();
    private final List<String> ledgerUrls;
    private final PublicKey key;
    private final Shardproof sdk;

    Owner(Machine ledgerMachine, List<String> servers, Layout layout) {
        ledgerUrls = servers.stream().map(url -> url + "/nodes/ledger").toList();
        key = WalletFile.read(ledgerMachine.home.nodeWallet("ledger")).publicKey();
        tls = ledgerMachine.home.transport();
        clients = through(tls);
        ledger = clients.ledger();
        operator = NodeClients.of(
                SharedNetwork.caller(WalletFile.read(ledgerMachine.home.operatorWallet()), tls),
                parallel,
                ledgerUrls,
                key);
        new LocalCredits(operator).grant(wallet.id());
        sdk = Shardproof.connect(
                ledgerUrls.stream().map(URI::create).toList(),
                key,
                wallet,
                Pem.trust(ledgerMachine.home.trusted()).orElseThrow());
        storage = sdk.createAllocation(layout, 4L << 30, AllocationOption.ALLOW_SAME_MACHINE);
    }

    NodeClients through(Transport transport) {
        return NodeClients.of(SharedNetwork.caller(wallet, transport), parallel, ledgerUrls, key);
    }

    Allocation allocation() {
        return ledger.allocation(new AllocationId(storage.id()));
    }

    void awaitWhole() {
        SharedNetwork.awaitRecovery(
                "every slot healthy, and no repair left",
                () -> ledger.status("").repairs() == 0
                        && allocation().blobberDetails().stream().allMatch(slot -> slot.state() == SlotState.HEALTHY));
    }

    @Override
    public void close() {
        sdk.close();
        parallel.close();
    }
}
