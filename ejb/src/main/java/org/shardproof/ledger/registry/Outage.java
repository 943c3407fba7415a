package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.shardproof.core.books.Books;
import org.shardproof.core.ledger.Alert;
import org.shardproof.core.ledger.Role;
import org.shardproof.ledger.chain.BookRows;
import org.shardproof.node.Setting;
import org.shardproof.node.Settings;

/** Which blobbers are down with data in their keeping, and whether that is held against them. */
public final class Outage {
    private final Settings settings;
    private final Books books;
    private final List<NodeEntity> blobbers;
    private final List<NodeEntity> down;

    public Outage(EntityManager entities, Settings settings, long round) {
        this.settings = settings;
        this.books = new BookRows(entities).view();
        // One that left with nothing in its keeping has retired, and counts on neither side.
        this.blobbers = new Registry(entities)
                .all(Role.BLOBBER).stream()
                        .filter(node -> !node.isRemoved() && (node.isOnline(round) || node.isAbsconding()))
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

    /** A pool is the blobbers of one delegate wallet. */
    private boolean isInSoundPool(NodeEntity node) {
        String wallet = books.provider(node.id()).delegateWallet();
        ToLongFunction<List<NodeEntity>> inPool = nodes -> nodes.stream()
                .filter(other -> books.provider(other.id()).delegateWallet().equals(wallet))
                .count();
        return 100 * inPool.applyAsLong(down)
                < settings.get(Setting.POOL_FAILURE_PERCENT) * inPool.applyAsLong(blobbers);
    }
}
