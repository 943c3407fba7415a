package org.shardproof.client.node;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Stakes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** What the ledger's operator does for nodes, from the command line or the console. */
public final class NodeAdmin {
    private static final Duration POLL = Duration.ofMillis(200);

    /** The ledger takes ten pending transactions from a wallet. */
    private static final int SENT_AT_ONCE = 10;

    private final NodeClients operator;
    private final LedgerClient ledger;
    private final String operatorId;

    public NodeAdmin(NodeClients operator) {
        this.operator = operator;
        this.ledger = operator.ledger();
        this.operatorId = operator.wallet().id();
    }

    /** Each of the ledger's servers knows those that have asked it. */
    public WaitingNodes waiting() {
        return new NodeEndpoint(
                        "the ledger",
                        new NodeId(ledger.key().id()),
                        ledger.urls().get(0),
                        operator.caller())
                .callSigned(new Request("GET", "/v1/waiting"), WaitingNodes.class);
    }

    /** Whether the ledger takes this wallet for its operator's. */
    public boolean isOperator() {
        try {
            waiting();
            return true;
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.INVALID_OPERATION) {
                throw e;
            }
            return false;
        }
    }

    /** Waits for an admitted node to register, and stakes it with new credits unless it has a stake. */
    public void stakeOnceRegistered(NodeId id, Duration patience) {
        Optional<ProviderInfo> node = ledger.provider(id);
        for (long left = patience.dividedBy(POLL); node.isEmpty() && left > 0; left--) {
            Parallel.pause(POLL);
            node = ledger.provider(id);
        }
        ShardproofException.require(
                node.isPresent(),
                ErrorCode.NOT_FOUND,
                "the node is admitted, but has not registered; 'shardproof doctor' on its own server says why. Once it has,"
                        + " stake it with 'shardproof node admit " + id + " --stake'");
        node.filter(found -> found.totalStake() == 0).ifPresent(this::stakePartner);
    }

    private void stakePartner(ProviderInfo node) {
        long least = node.stakePoolSettings().minStake();
        ShardproofException.require(
                least <= Stakes.LARGEST_FOR_PARTNER,
                ErrorCode.LIMIT_EXCEEDED,
                node.name() + " is admitted, but takes no less than " + Coins.credits(least) + ", and at most "
                        + Coins.text(Stakes.LARGEST_FOR_PARTNER)
                        + " are issued for a stake; have its operator lower --min-stake, or use 'shardproof stake add'");
        run(stakes(List.of(node), Stakes::forPartner));
    }

    /** Also gives a node's delegate wallet a credit if it has none, without which it could not change its node's settings. */
    public List<Transaction.Draft> stakes(List<ProviderInfo> unstaked, ToLongFunction<ProviderInfo> amount) {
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
                new Input.Issue(operatorId, unstaked.stream().mapToLong(amount).sum()), 0));
        unstaked.forEach(node -> drafts.add(Transaction.Draft.call(
                new Input.StakePoolLock(node.role().providerType(), node.id()), amount.applyAsLong(node))));
        return drafts;
    }

    /** In as few rounds as the ledger allows. */
    public void run(List<Transaction.Draft> drafts) {
        for (int at = 0; at < drafts.size(); at += SENT_AT_ONCE) {
            drafts.subList(at, Math.min(drafts.size(), at + SENT_AT_ONCE)).stream()
                    .map(ledger.chain()::submit)
                    .toList()
                    .forEach(hash -> ledger.chain().await(hash).outputOrThrow());
        }
    }
}
