package org.shardproof.ledger.registry;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.shardproof.core.Limits;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.ProviderAccount;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.ledger.chain.BookRepository;

/** Which blobbers are down while they hold data, and whether that is held against them. */
public final class Outage {
    private final NodeRepository nodes;
    private final Settings settings;
    private final Books books;
    private final long round;
    private final List<NodeEntity> down;
    private final boolean mass;
    private final Map<String, Boolean> soundPools = new HashMap<>();

    public Outage(NodeRepository nodes, BookRepository books, Settings settings, long round) {
        this.nodes = nodes;
        this.settings = settings;
        this.books = books.view();
        this.round = round;
        // One that left while it held no data has retired, and counts on neither side.
        this.down = nodes.unsteadyBlobbers(round).stream()
                .filter(node -> !node.isRemoved() && !node.isOnline(round) && node.hasLeftWithData())
                .toList();
        long enough = enoughFor(down.size(), settings.get(Setting.MASS_FAILURE_PERCENT), 0);
        this.mass = !down.isEmpty() && online(enough).size() < enough;
    }

    /** When most fail together, the cause is likelier to be the network's, or the ledger's, than theirs. */
    public boolean isMass() {
        return mass;
    }

    public boolean excuses(NodeEntity node) {
        return mass || soundPools.computeIfAbsent(poolOf(node.id()), this::isSound);
    }

    public Optional<Alert> alert() {
        return Optional.of(down.size())
                .filter(count -> mass)
                .map(count -> new Alert(
                        Alert.Kind.MASS_FAILURE,
                        "",
                        count + " of " + (count + online(Integer.MAX_VALUE).size())
                                + " blobbers are down together, so penalties are held"));
    }

    /** A pool is the blobbers of one delegate wallet that it has staked: a node can name any wallet, but not stake in its name. */
    private boolean isSound(String pool) {
        long gone =
                down.stream().filter(other -> poolOf(other.id()).equals(pool)).count();
        long enough = enoughFor(gone, settings.get(Setting.POOL_FAILURE_PERCENT), 1);
        return online(Integer.MAX_VALUE).stream()
                        .filter(other -> poolOf(other).equals(pool))
                        .limit(enough)
                        .count()
                == enough;
    }

    /** How many must be online for those that are down to be at most that share of all, or with a margin of 1 less than it. */
    private static long enoughFor(long down, long percent, int margin) {
        return percent == 0 ? Integer.MAX_VALUE : Limits.ceilDiv(down * (100 - percent) + margin, percent);
    }

    private List<NodeId> online(long limit) {
        return limit == 0 ? List.of() : nodes.online(Role.BLOBBER, round, (int) limit);
    }

    private String poolOf(NodeId id) {
        ProviderAccount provider = books.provider(id);
        return provider.stakeOf(provider.delegateWallet()).balance() > 0 ? provider.delegateWallet() : id.hex();
    }
}
