package org.shardproof.client.objects;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * An allocation's objects, for one operation. Nodes have the records of the latest version only, so this moves on to a
 * newer version whenever a commit gets in the way of a read. Safe for many threads.
 */
public final class ObjectTree {
    private static final int ATTEMPTS = 30;

    private final Allocation first;
    private final NodeClients clients;
    private final @Nullable AuthTicket ticket;
    private final RecordSource source;
    private final DirectoryCache cache;
    private volatile @Nullable VerifiedTree latest;

    /** Only the holder of a share has a ticket. */
    public ObjectTree(Allocation allocation, NodeClients clients, @Nullable AuthTicket ticket, DirectoryCache cache) {
        this(
                allocation,
                clients,
                ticket,
                new LedgerRecords(clients.ledger(), allocation.id(), ticket == null ? "" : ticket.encoded()),
                cache);
    }

    public ObjectTree(
            Allocation allocation,
            NodeClients clients,
            @Nullable AuthTicket ticket,
            RecordSource source,
            DirectoryCache cache) {
        this.source = source;
        this.first = allocation;
        this.clients = clients;
        this.ticket = ticket;
        this.cache = cache;
    }

    /** As it was when it was last read. */
    public Allocation allocation() {
        VerifiedTree known = latest;
        return known == null ? first : known.allocation();
    }

    public RecordSource source() {
        return source;
    }

    /** Empty for the owner. */
    public String encodedTicket() {
        return ticket == null ? "" : ticket.encoded();
    }

    /** The result is of one version: the one last read, or a later one. {@code reading} may be called several times. */
    public <T> T read(Function<VerifiedTree, T> reading) {
        return read(
                () -> {
                    VerifiedTree known = latest;
                    return known == null ? at(first) : known;
                },
                reading);
    }

    /** Like {@link #read}, from the present version on. */
    public <T> T readLatest(Function<VerifiedTree, T> reading) {
        return read(() -> at(source.latest()), reading);
    }

    /** That very version, whose reads throw {@code CONFLICT} once it is overtaken. Later reads start from it. */
    public VerifiedTree at(Allocation allocation) {
        return at(allocation, (path, verify) -> source.directory(allocation, path, verify));
    }

    private <T> T read(Supplier<VerifiedTree> start, Function<VerifiedTree, T> reading) {
        RemotePath changed = RemotePath.ROOT;
        for (int attempt = 1; ; attempt++) {
            try {
                return reading.apply(attempt == 1 ? start.get() : reload(changed));
            } catch (TreeChangedException e) {
                if (attempt == ATTEMPTS) {
                    throw e;
                }
                changed = changed.isBelow(e.directory()) ? changed : e.directory();
            }
        }
    }

    /** Asks for the version and every directory down to one at once, so that a distant reader fits between two commits. */
    private VerifiedTree reload(RemotePath deepest) {
        Map<RemotePath, Future<List<ObjectRecord>>> asked = new ConcurrentHashMap<>();
        if (seesAll() && source.hasLedger()) {
            Stream.iterate(deepest, path -> !path.isEmpty(), RemotePath::parent)
                    .forEach(path -> asked.put(
                            path,
                            clients.parallel().startOrRun(() -> source.directory(first, path, records -> records))));
        }
        Allocation now = source.latest();
        return at(now, (path, verify) -> {
            Future<List<ObjectRecord>> early = asked.remove(path);
            return early == null ? source.directory(now, path, verify) : verify.apply(Parallel.await(early));
        });
    }

    private VerifiedTree at(Allocation allocation, VerifiedTree.Directories directories) {
        ShardproofException.require(
                allocation.owner().equals(first.owner()),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger has named another owner of the allocation");
        allocation.funding().state().checkOpen();
        VerifiedTree tree = seesAll()
                ? new VerifiedTree(allocation, directories, cache)
                : new VerifiedTree(
                        allocation,
                        directories,
                        cache,
                        requireNonNull(ticket),
                        clients.ledger().sharedObject(allocation.id(), ticket));
        keepIfNewest(tree);
        source.onRead(allocation);
        return tree;
    }

    private synchronized void keepIfNewest(VerifiedTree tree) {
        if (latest == null
                || tree.allocation().version().number()
                        >= allocation().version().number()) {
            latest = tree;
        }
    }

    private boolean seesAll() {
        return ticket == null || ticket.coversAllObjects();
    }
}
