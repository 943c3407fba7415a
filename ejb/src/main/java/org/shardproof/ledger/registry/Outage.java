package org.shardproof.ledger.registry;

import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.ProviderAccount;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.ledger.chain.BookRepository;

/** Which blobbers are down while they hold data, and whether that is held against them. */
public final class Outage {
    private final Settings settings;
    private final Books books;
    private final List<NodeEntity> blobbers;
    private final List<NodeEntity> down;

    public Outage(NodeRepository nodes, BookRepository books, Settings settings, long round) {
        this.settings = settings;
        this.books = books.view();
        // One that left while it held no data has retired, and counts on neither side.
        this.blobbers = nodes.all(Role.BLOBBER).stream()
                .filter(node -> !node.isRemoved() && (node.isOnline(round) || node.hasLeftWithData()))
                .toList();
        this.down = blobbers.stream().filter(node -> !node.isOnline(round)).toList();
    }

    /** When most fail together, the cause is likelier to be the network's, or the ledger's, than theirs. */
    public boolean isMass() {
        return 100L * down.size() > settings.get(Setting.MASS_FAILURE_PERCENT) * blobbers.size();
    }

    public boolean excuses(NodeEntity node) {
        return isMass() || isInSoundPool(node);
    }

    public Optional<Alert> alert() {
        return Optional.of(new Alert(
                        Alert.Kind.MASS_FAILURE,
                        "",
                        down.size() + " of " + blobbers.size() + " blobbers are down together, so penalties are held"))
                .filter(alert -> isMass());
    }

    /** A pool is the blobbers of one delegate wallet that it has staked: a node can name any wallet, but not stake in its name. */
    private boolean isInSoundPool(NodeEntity node) {
        String pool = poolOf(node);
        ToLongFunction<List<NodeEntity>> inPool = group ->
                group.stream().filter(other -> poolOf(other).equals(pool)).count();
        return 100 * inPool.applyAsLong(down)
                < settings.get(Setting.POOL_FAILURE_PERCENT) * inPool.applyAsLong(blobbers);
    }

    private String poolOf(NodeEntity node) {
        ProviderAccount provider = books.provider(node.id());
        return provider.stakeOf(provider.delegateWallet()).balance() > 0
                ? provider.delegateWallet()
                : node.id().hex();
    }
}
