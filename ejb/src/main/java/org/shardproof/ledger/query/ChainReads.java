package org.shardproof.ledger.query;

import org.shardproof.core.ErrorBody;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** The ledger's accounts, confirmations and settings, which are open to all. */
public final class ChainReads {
    private final NodeContext context;
    private final TransactionScope<Services> scope;
    private final Viewer stranger;

    public ChainReads(NodeContext context, TransactionScope<Services> scope, Viewer stranger) {
        this.stranger = stranger;
        this.context = context;
        this.scope = scope;
    }

    /** Each of the ledger's servers is a miner and a sharder. */
    public Replies.Network network() {
        return new Replies.Network(
                context.ledger().urls(),
                context.ledger().urls(),
                context.wallet().publicKey().hex());
    }

    public Confirmation confirmation(Hash hash) {
        return scope.read(services -> services.chain().confirmation(hash));
    }

    /** Never an error, so that polling keeps its connection. */
    public Replies.Progress progress(Hash hash) {
        return scope.read(services -> {
            Replies.Block latest = services.repositories()
                    .chain()
                    .latest()
                    .map(header -> new Replies.Block(header.digest(), header))
                    .orElse(null);
            try {
                return new Replies.Progress(services.chain().confirmation(hash), null, latest);
            } catch (ShardproofException e) {
                return new Replies.Progress(null, ErrorBody.of(e), latest);
            }
        });
    }

    public Replies.Account account(String clientId) {
        return scope.read(services ->
                services.chain().account(clientId, context.clock().instant().getEpochSecond()));
    }

    public Replies.ReadPool readPool(String clientId) {
        return new Replies.ReadPool(
                clientId,
                scope.read(services ->
                        services.repositories().books().view().account(clientId).readPool()));
    }

    public Replies.StorageConfig config() {
        return StorageConfig.of(context.settings());
    }

    public ZusReads forZus() {
        return new ZusReads(context, scope);
    }

    /** As it is shown to a request without a signature. */
    public PublicLog log() {
        return log(stranger);
    }

    public PublicLog log(Viewer viewer) {
        return new StoredLog(scope, viewer::see);
    }
}
