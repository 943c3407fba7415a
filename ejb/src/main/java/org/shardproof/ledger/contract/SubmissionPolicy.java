package org.shardproof.ledger.contract;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Set;
import org.shardproof.client.http.AddressPolicy;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.transaction.ContractFunction;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.NodeContext;

/** What this ledger will not queue. These rules are its operator's, and no part of what a replay checks. */
public final class SubmissionPolicy {
    /** The most transactions that are queued: five full rounds, which is as long as a health check or a proof may have to wait behind them. */
    public static final int MAX_QUEUED = 1000;

    public static final long MAX_QUEUED_CHARS = 5L * Limits.TRANSACTION_BYTES;

    private static final Set<ContractFunction> WITH_URL = Set.of(
            ContractFunction.ADD_BLOBBER,
            ContractFunction.ADD_VALIDATOR,
            ContractFunction.UPDATE_BLOBBER_SETTINGS,
            ContractFunction.UPDATE_VALIDATOR_SETTINGS);

    private final ChainRepository chain;
    private final NodeRepository nodes;
    private final BookRepository books;

    SubmissionPolicy(ChainRepository chain, NodeRepository nodes, BookRepository books) {

        this.chain = chain;
        this.nodes = nodes;
        this.books = books;
    }

    /** No name is looked up here: what it leads to can change, so each party checks that when it connects. */
    static void checkAddress(NodeContext ledger, Transaction transaction) {
        if (!transaction.isCall() || !WITH_URL.contains(transaction.function())) {
            return;
        }
        URI url;
        try {
            Input input = transaction.input();
            url = new URI(
                    input instanceof Input.Registration registration
                            ? registration.settings().url()
                            : ((Input.SettingsUpdate) input).settings().url());
        } catch (URISyntaxException | ShardproofException malformed) {
            // Its round refuses it, and says why.
            return;
        }
        if (url.getHost() != null) {
            new AddressPolicy(URI.create(ledger.url()), ledger.settings().get(Setting.PRIVATE_ADDRESSES) > 0)
                    .check(url);
        }
    }

    /**
     * A node's small transactions always get in, since its stake depends on them. One that has to wait for a missing nonce
     * can stay for long, so it needs the queue to be half empty.
     */
    void checkCapacity(Transaction transaction) {
        String sender = transaction.clientId();
        long chars = transaction.transactionData().length();
        if (chars <= Limits.SMALL_BODY_BYTES && nodes.find(new NodeId(sender)).isPresent()) {
            return;
        }
        List<ChainRepository.Waiting> queue = chain.waiting();
        long before = queue.stream()
                .filter(queued -> queued.clientId().equals(sender) && queued.nonce() < transaction.transactionNonce())
                .count();
        long next = books.view().account(sender).nonce() + before + 1;
        int share = transaction.transactionNonce() > next ? 2 : 1;
        boolean repeated = transaction.transactionNonce() < next
                || queue.stream().anyMatch(queued -> queued.hash().equals(transaction.hash()));
        ShardproofException.require(
                repeated
                        || (queue.size() < MAX_QUEUED / share
                                && queue.stream()
                                                        .mapToLong(ChainRepository.Waiting::chars)
                                                        .sum()
                                                + chars
                                        <= MAX_QUEUED_CHARS / share),
                ErrorCode.TOO_MANY_REQUESTS,
                "the ledger queues " + MAX_QUEUED + " transactions or " + (MAX_QUEUED_CHARS >> 20) + " MiB; try again");
    }
}
