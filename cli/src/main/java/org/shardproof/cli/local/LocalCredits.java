package org.shardproof.cli.local;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeAdmin;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Stakes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** The operator's part on a local network, so that somebody who only wants storage need not think about credits. */
public final class LocalCredits {
    private static final long GRANT = 1_000_000 * Coins.CREDIT;
    private static final long LARGEST_DEFAULT_ALLOCATION = 64L << 40;

    private final LedgerClient ledger;
    private final String operatorId;
    private final NodeAdmin admin;

    public LocalCredits(NodeClients operator) {
        this.ledger = operator.ledger();
        this.operatorId = operator.wallet().id();
        this.admin = new NodeAdmin(operator);
    }

    /**
     * Stakes each of the operator's nodes that has no stake: a blobber with twice what its capacity needs. In the same rounds it
     * brings each of the wallets up to a million credits.
     */
    public void prepare(List<String> walletIds) {
        List<ProviderInfo> unstaked = ledger.providers().stream()
                .filter(node -> node.admitted()
                        && node.totalStake() < node.stakePoolSettings().minStake()
                        && node.stakePoolSettings().delegateWallet().equals(operatorId))
                .toList();
        admin.run(Stream.concat(
                        admin.stakes(unstaked, Stakes::usual).stream(),
                        walletIds.stream().flatMap(id -> grantTo(id).stream()))
                .toList());
    }

    /** Brings the wallet up to a million credits. */
    public void grant(String walletId) {
        grantTo(walletId).ifPresent(ledger.chain()::execute);
    }

    /** As much as the one disk could hold, while leaving each blobber room for other allocations. */
    public long defaultSize(Layout layout) {
        long free = ledger.providers().stream()
                .map(node -> node.capacity() - node.allocated())
                .sorted(Comparator.reverseOrder())
                .skip(layout.slots() - 1L)
                .findFirst()
                .orElse(0L);
        return Math.max(
                AllocationRules.MIN_BYTES,
                Math.min(LARGEST_DEFAULT_ALLOCATION, Math.min(free, free / 2 * layout.data())));
    }

    private Optional<Transaction.Draft> grantTo(String walletId) {
        long lacking = GRANT - ledger.chain().account(walletId).balance();
        return lacking > 0
                ? Optional.of(Transaction.Draft.call(new Input.Issue(walletId, lacking), 0))
                : Optional.empty();
    }
}
