package org.shardproof.blobber.sync;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.node.KeyedLocks;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.node.share.ShareRepository;
import org.shardproof.node.version.VersionLog;
import org.shardproof.node.worker.BestEffort;

/**
 * Keeps a copy of the versions that the ledger has recorded of each allocation, and restores them to a ledger that has
 * lost them by going back to a backup. Markers would not be enough, because times and wrapped keys are only in the
 * ledger's records.
 */
public final class RecordReplica {
    /** Counted back from an allocation's latest version. An older backup leaves a gap that cannot be filled. */
    private static final Duration KEPT_FOR = Duration.ofDays(30);

    private static final Logger LOG = Logger.getLogger(RecordReplica.class.getName());

    private final NodeContext node;
    private final Database database;
    private final KeyedLocks locks = new KeyedLocks();
    private final Set<AllocationId> toRestore = ConcurrentHashMap.newKeySet();

    /**
     * For each allocation, the ledger's version number when it was last told that it is behind. It is told once for
     * each number.
     */
    private final Map<AllocationId, Long> announced = new ConcurrentHashMap<>();

    public RecordReplica(NodeContext node, Database database) {
        this.node = node;
        this.database = database;
    }

    /** Whether the ledger has recorded versions of the allocation that it has lost since. */
    public boolean isAheadOf(Allocation allocation) {
        return latest(allocation.id())
                        .filter(own -> own.number() > allocation.version().number())
                        .isPresent()
                && !allocation.finalized()
                && queueRestoreIfAhead(allocation.id());
    }

    /** The same, for a caller that has not asked the ledger. The next step restores what the ledger has lost. */
    public boolean queueRestoreIfAhead(AllocationId allocationId) {
        Optional<VersionLog.Head> own = latest(allocationId);
        boolean ahead = own.isPresent()
                && ledgersLatest(allocationId)
                        .map(page -> isAhead(own.get(), page))
                        .orElse(true);
        if (ahead) {
            toRestore.add(allocationId);
        }
        return ahead;
    }

    /**
     * Refuses a write while the ledger is behind, because the writer would roll an acknowledged commit back as
     * unrecorded. If the ledger cannot be asked, the write is allowed: the writer may be able to reach it.
     */
    public void checkLedgerIsCurrent(AllocationId allocationId) {
        boolean ahead = false;
        try {
            ahead = queueRestoreIfAhead(allocationId);
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the ledger could not be asked", e);
        }
        ShardproofException.require(!ahead, ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
    }

    /** After a write, so that the blobber has its version before the writer is done. */
    public void fetchAfterWrite(AllocationId allocationId) {
        try {
            fetch(allocationId);
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the next sync fetches it", e);
        }
    }

    /** Fetches what is new. */
    void follow(Allocation allocation) {
        if (latest(allocation.id())
                .filter(own -> own.number() == allocation.version().number())
                .isEmpty()) {
            fetch(allocation.id());
        }
    }

    public void step() {
        BestEffort.forEach(new TreeSet<>(toRestore), allocationId -> {
            toRestore.remove(allocationId);
            restoreNextPage(allocationId);
        });
    }

    private void fetch(AllocationId allocationId) {
        boolean more = true;
        while (more) {
            more = locks.holding(allocationId.hex(), () -> fetchSome(allocationId));
        }
    }

    /** Returns whether there are more. */
    private boolean fetchSome(AllocationId allocationId) {
        Optional<VersionLog.Head> own = latest(allocationId);
        RecordedVersion.Page page = node.ledger()
                .versions(allocationId, own.map(VersionLog.Head::number).orElse(-1L));
        if (own.isPresent() && own.get().number() > page.number()) {
            if (isAhead(own.get(), page)) {
                return false;
            }
            // The owner has written on from the backup while this blobber was away.
            update(allocationId, VersionLog::clear);
            return true;
        } else if (page.versions().isEmpty()) {
            return false;
        }
        page.versions().forEach(version -> version.checkSigned(node.ledger().key(), allocationId));
        RecordedVersion last = page.versions().get(page.versions().size() - 1);
        if (page.versions().stream().anyMatch(RecordReplica::placesMark)) {
            // The earlier ones open nothing, and would confirm a guess at an old path. The ledger has any later one.
            database.update(entities -> new ShareRepository(entities).clear(allocationId));
        }
        update(allocationId, log -> {
            page.versions().forEach(log::append);
            log.forgetBefore(last.dated() - KEPT_FOR.toSeconds());
        });
        return last.number() < page.number();
    }

    /** One page a step. After a failure, or at a gap that another blobber may fill, the next sync tries again. */
    private void restoreNextPage(AllocationId allocationId) {
        Optional<RecordedVersion.Page> page = ledgersLatest(allocationId);
        Optional<VersionLog.Head> own = latest(allocationId)
                .filter(head -> page.map(known -> isAhead(head, known)).orElse(true));
        if (own.isEmpty()) {
            announced.remove(allocationId);
            return;
        }
        long number = page.map(RecordedVersion.Page::number).orElse(-1L);
        RecordedVersion latest = read(allocationId, log -> log.get(own.get())).withoutChanges();
        List<RecordedVersion> next = read(allocationId, log -> log.after(number));
        boolean follows = next.get(0).number() == number + 1;
        if (follows && page.isPresent()) {
            node.ledger().execute(new Input.RestoreVersions(latest, next));
            toRestore.add(allocationId);
            return;
        }
        if (!Long.valueOf(number).equals(announced.get(allocationId))) {
            node.ledger().execute(new Input.RestoreVersions(latest, List.of()));
            announced.put(allocationId, number);
        }
        if (follows) {
            restoreAllocation(next.get(0));
        }
    }

    private void restoreAllocation(RecordedVersion first) {
        try {
            node.ledger().execute(new Input.RestoreAllocation(first));
        } catch (ShardproofException e) {
            // Another of its blobbers came first.
            if (e.code() != ErrorCode.CONFLICT) {
                throw e;
            }
        }
        toRestore.add(first.allocationId());
    }

    private static boolean placesMark(RecordedVersion version) {
        return version.changes().stream()
                .anyMatch(change -> change instanceof ObjectChange.Put put
                        && put.path().equals(MinClient.PATH)
                        && MinClient.levelOf(put.attributes()) > MinClient.FIRST_LEVEL);
    }

    private static boolean isAhead(VersionLog.Head own, RecordedVersion.Page ledger) {
        return own.number() > ledger.number() && own.dated() >= ledger.dated();
    }

    /** Empty if the ledger does not know the allocation. */
    private Optional<RecordedVersion.Page> ledgersLatest(AllocationId allocationId) {
        return ShardproofException.ifFound(() -> node.ledger().latestVersion(allocationId));
    }

    private Optional<VersionLog.Head> latest(AllocationId allocationId) {
        return read(allocationId, VersionLog::latest);
    }

    private <T> T read(AllocationId allocationId, Function<VersionLog, T> query) {
        return database.read(entities -> query.apply(new VersionLog(entities, allocationId)));
    }

    private void update(AllocationId allocationId, Consumer<VersionLog> change) {
        database.update(entities -> change.accept(new VersionLog(entities, allocationId)));
    }
}
