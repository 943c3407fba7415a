package org.shardproof.simulation.cluster;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** What the operator does for a ledger that replaces a lost one. Each call does only what is left, so it can be repeated. */
public final class Operator {
    private static final long STAKE = 1000 * Coins.CREDIT;

    private final LedgerClient ledger;
    private final Set<Member> admitted = new HashSet<>();

    public Operator(NodeClients clients) {
        this.ledger = clients.ledger();
    }

    public void adoptFrom(PublicKey former, boolean allowStale) {
        ledger.execute(new AdoptionCall.AdoptFrom(former.hex(), allowStale));
    }

    public void fund(String walletId) {
        if (ledger.chain().account(walletId).balance() == 0) {
            ledger.execute(new Input.Issue(walletId, STAKE));
        }
    }

    /** Admits the nodes, and stakes those that have registered. Returns whether all are staked. */
    public boolean admitAndStake(List<Member> nodes) {
        List<Member> fresh =
                nodes.stream().filter(node -> !admitted.contains(node)).toList();
        run(fresh.stream()
                .map(node -> Transaction.Draft.call(new Input.AdmitNode(node.id(), node.role()), 0))
                .toList());
        admitted.addAll(fresh);
        List<ProviderInfo> registered = ledger.providers();
        run(registered.stream()
                .filter(node -> node.totalStake() == 0)
                .flatMap(node -> Stream.of(
                        Transaction.Draft.call(new Input.Issue(Member.OPERATOR.id(), STAKE), 0),
                        Transaction.Draft.call(
                                new Input.StakePoolLock(node.role().providerType(), node.id()), STAKE)))
                .toList());
        return registered.stream()
                .map(ProviderInfo::id)
                .toList()
                .containsAll(nodes.stream().map(Member::id).toList());
    }

    /** The ledger takes ten pending transactions from a wallet. */
    private void run(List<Transaction.Draft> drafts) {
        for (int at = 0; at < drafts.size(); at += 10) {
            drafts.subList(at, Math.min(drafts.size(), at + 10)).stream()
                    .map(ledger.chain()::submit)
                    .toList()
                    .forEach(hash -> ledger.chain().await(hash).outputOrThrow());
        }
    }
}
