package org.shardproof.cli.local;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Payments;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** The operator's part on a local network, so that somebody who only wants storage need not think about credits. */
public final class LocalCredits {
    private static final long GRANT = 1_000_000 * Coins.CREDIT;
    private static final long VALIDATOR_STAKE = 100 * Coins.CREDIT;
    private static final long LARGEST_DEFAULT_ALLOCATION = 64L << 40;

    /** The ledger takes ten pending transactions from a wallet. */
    private static final int SENT_AT_ONCE = 10;

    private final LedgerClient ledger;
    private final String operatorId;

    public LocalCredits(NodeClients operator) {
        this.ledger = operator.ledger();
        this.operatorId = operator.wallet().id();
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
        run(Stream.concat(stakes(unstaked).stream(), walletIds.stream().flatMap(id -> grantTo(id).stream()))
                .toList());
    }

    /** Also gives a node's delegate wallet a credit if it has none, without which it could not change its node's settings. */
    public void stake(List<ProviderInfo> unstaked) {
        run(stakes(unstaked));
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

    private List<Transaction.Draft> stakes(List<ProviderInfo> unstaked) {
        if (unstaked.isEmpty()) {
            return List.of();
        }
        List<Transaction.Draft> drafts = new ArrayList<>();
        unstaked.stream()
                .map(node -> node.stakePoolSettings().delegateWallet())
                .distinct()
                .filter(id ->
                        !id.equals(operatorId) && ledger.chain().account(id).balance() == 0)
                .forEach(id -> drafts.add(Transaction.Draft.call(new Input.Issue(id, Coins.CREDIT), 0)));
        drafts.add(Transaction.Draft.call(
                new Input.Issue(
                        operatorId,
                        unstaked.stream().mapToLong(LocalCredits::stakeFor).sum()),
                0));
        unstaked.forEach(node -> drafts.add(Transaction.Draft.call(
                new Input.StakePoolLock(node.role().providerType(), node.id()), stakeFor(node))));
        return drafts;
    }

    private void run(List<Transaction.Draft> drafts) {
        for (int at = 0; at < drafts.size(); at += SENT_AT_ONCE) {
            drafts.subList(at, Math.min(drafts.size(), at + SENT_AT_ONCE)).stream()
                    .map(ledger.chain()::submit)
                    .toList()
                    .forEach(hash -> ledger.chain().await(hash).outputOrThrow());
        }
    }

    private Optional<Transaction.Draft> grantTo(String walletId) {
        long lacking = GRANT - ledger.chain().account(walletId).balance();
        return lacking > 0
                ? Optional.of(Transaction.Draft.call(new Input.Issue(walletId, lacking), 0))
                : Optional.empty();
    }

    private static long stakeFor(ProviderInfo node) {
        long wanted = node.role() == Role.BLOBBER
                ? 2 * Payments.offer(node.capacity(), node.terms().writePrice())
                : VALIDATOR_STAKE;
        return Math.max(
                node.stakePoolSettings().minStake(),
                Math.min(node.stakePoolSettings().maxStake(), wanted));
    }
}
