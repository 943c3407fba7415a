package org.shardproof.blobber.sync;

import java.time.Duration;
import java.util.Comparator;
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
import java.util.stream.Stream;
import org.shardproof.blobber.evidence.RecordCopy;
import org.shardproof.blobber.evidence.ShareCopies;
import org.shardproof.blobber.evidence.StoredEvidence;
import org.shardproof.blobber.evidence.VersionCheck;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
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
 * ledger's records. With the versions it keeps each allocation's evidence and object records up to date.
 */
public final class RecordReplica {
    /** Counted back from an allocation's latest version. An older backup leaves a gap that cannot be filled. */
    private static final Duration KEPT_FOR = Duration.ofDays(30);

    private static final int COPY_ATTEMPTS = 3;

    private static final Logger LOG = Logger.getLogger(RecordReplica.class.getName());

    private final NodeContext node;
    private final Database database;
    private final Handover handover;
    private final ShareCopies shares;
    private final KeyedLocks locks = new KeyedLocks();
    /** Since this start, before which the ledger may have got another address or key. */
    private final Set<AllocationId> followed = ConcurrentHashMap.newKeySet();

    private final Set<AllocationId> copying = ConcurrentHashMap.newKeySet();
    private final Set<AllocationId> toRestore = ConcurrentHashMap.newKeySet();

    /**
     * For each allocation, the ledger's version number when it was last told that it is behind. It is told once for
     * each number.
     */
    private final Map<AllocationId, Long> announced = new ConcurrentHashMap<>();

    public RecordReplica(NodeContext node, Database database, Handover handover, ShareCopies shares) {
        this.node = node;
        this.handover = handover;
        this.shares = shares;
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

    /** For an allocation that the ledger does not know. */
    void queueRestore(AllocationId allocationId) {
        toRestore.add(allocationId);
    }

    /**
     * Refuses a write while the ledger is behind, because the writer would roll an acknowledged commit back as
     * unrecorded. If the ledger cannot be asked, the write is allowed: the writer may be able to reach it. It is not asked if
     * the writer has seen it at this blobber's version.
     */
    public void checkLedgerIsCurrent(AllocationId allocationId, long seenVersion) {
        if (latest(allocationId).filter(own -> own.number() > seenVersion).isEmpty()) {
            return;
        }
        boolean ahead = false;
        try {
            ahead = queueRestoreIfAhead(allocationId);
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the ledger could not be asked", e);
        }
        ShardproofException.require(!ahead, ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
    }

    /** For a caller that can do without. */
    public void tryToFetch(AllocationId allocationId) {
        try {
            fetch(allocationId);
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the next sync fetches it", e);
        }
    }

    public Optional<AllocationEvidence> evidence(AllocationId allocationId) {
        return database.read(entities -> new StoredEvidence(entities, allocationId).find());
    }

    /** For a rebuild, which must not end without the records and shares. */
    public void fetchForRebuild(AllocationVersion rebuilt) {
        AllocationId allocationId = rebuilt.allocationId();
        AllocationEvidence own = fetch(allocationId)
                .filter(kept ->
                        kept.version() != null && kept.version().version().sameContentAs(rebuilt))
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.CONFLICT, "the allocation's records are not here yet"));
        shares.fetch(allocationId, Hash.NONE);
        new Endorsements(node, database).fetchIfMissing(own);
    }

    /** Fetches what is new. A blobber that has lost its slot gets only the roster, which leads readers on. */
    void follow(Allocation allocation) {
        if (!allocation.isRecorded()) {
            if (latest(allocation.id()).isEmpty()) {
                fetchVersions(allocation.id());
            }
        } else if (evidence(allocation.id())
                .filter(own -> isCurrent(own, allocation))
                .isEmpty()) {
            fetch(allocation.id());
            followed.add(allocation.id());
        } else if (allocation.slotOf(node.id()).isPresent()) {
            VersionCheck.noteCurrent(database, allocation.id(), node.clock());
        }
        if (allocation.isRecorded() && allocation.slotOf(node.id()).isPresent() && !awaitsShares(allocation)) {
            shares.fetchIfDue(allocation.id());
        }
    }

    /** The copy of a recode gets its shares last, and no blobber is told of them. */
    private boolean awaitsShares(Allocation allocation) {
        Hash mark = Succession.COPY.lookupHash(allocation.id());
        return !allocation.lineage().earlier().isEmpty()
                && (allocation.version().isEmpty()
                        || database.read(entities -> new StoredEvidence(entities, allocation.id())
                                        .records()
                                        .find(mark))
                                .isPresent());
    }

    public void step() {
        BestEffort.forEach(new TreeSet<>(toRestore), allocationId -> {
            toRestore.remove(allocationId);
            restoreNextPage(allocationId);
        });
    }

    /** Fetches the versions, and whatever records they do not lead to. Nobody queues behind that, since it can take long. */
    public Optional<AllocationEvidence> fetch(AllocationId allocationId) {
        ShardproofException.require(
                !copying.contains(allocationId), ErrorCode.CONFLICT, "it is still fetching the allocation's records");
        return locks.holding(allocationId.hex(), () -> {
            for (int attempt = 1; ; attempt++) {
                try {
                    fetchVersions(allocationId).ifPresent(latest -> {
                        copyRecords(latest);
                        VersionCheck.noteCurrent(database, allocationId, node.clock());
                    });
                    return evidence(allocationId);
                } catch (ShardproofException e) {
                    if (e.code() != ErrorCode.CONFLICT || attempt == COPY_ATTEMPTS) {
                        throw e;
                    }
                }
            }
        });
    }

    /** Returns the ledger's latest version, unless the ledger is behind or does not show it to this blobber. */
    Optional<RecordedVersion> fetchVersions(AllocationId allocationId) {
        return locks.holding(allocationId.hex(), () -> {
            while (true) {
                long logged = read(allocationId, VersionLog::latest)
                        .map(VersionLog.Head::number)
                        .orElse(-1L);
                RecordedVersion.Page page = node.ledger().versions(allocationId, logged);
                if (latest(allocationId).filter(own -> isAhead(own, page)).isPresent()) {
                    return Optional.empty();
                } else if (logged > page.number() || (logged >= 0 && isOfFormerLedger(allocationId))) {
                    // The owner has written on from the backup while this blobber was away, or the ledger is a new one.
                    update(allocationId, VersionLog::clear);
                } else if (!store(allocationId, page)) {
                    return Optional.ofNullable(page.evidence()).map(AllocationEvidence::version);
                }
            }
        });
    }

    private void copyRecords(RecordedVersion latest) {
        AllocationId id = latest.allocationId();
        if (evidence(id).filter(own -> hasVersion(own, latest.version())).isPresent()) {
            return;
        }
        copying.add(id);
        try {
            Allocation allocation = node.ledger().allocation(id);
            ShardproofException.require(
                    allocation.version().equals(latest.version()), ErrorCode.CONFLICT, "a commit came between");
            new RecordCopy(database, new VerifiedTree(node.ledger(), allocation), latest).run(node.clock());
        } finally {
            copying.remove(id);
        }
    }

    /** Returns whether there are more versions. */
    private boolean store(AllocationId allocationId, RecordedVersion.Page page) {
        List<RecordedVersion> versions = page.versions();
        versions.forEach(version -> version.checkSigned(node.ledger().key(), allocationId));
        Optional<AllocationEvidence> news = Optional.ofNullable(page.evidence())
                .filter(ledgers -> !versions.isEmpty()
                        || evidence(allocationId)
                                .filter(own -> saysTheSame(own, ledgers))
                                .isEmpty());
        if (versions.isEmpty() && news.isEmpty()) {
            return false;
        }
        news.ifPresent(ledgers -> ShardproofException.require(
                ledgers.checked(allocationId).ledger().equals(node.ledger().key()),
                ErrorCode.INVALID_SIGNATURE,
                "the roster is not this blobber's ledger's"));
        if (page.versions().stream().anyMatch(RecordReplica::placesMark)) {
            // The earlier ones open nothing, and would confirm a guess at an old path. The ledger has any later one.
            database.update(entities -> new ShareRepository(entities).clear(allocationId));
        }
        database.update(entities -> {
            VersionLog log = new VersionLog(entities, allocationId);
            versions.forEach(log::append);
            if (!versions.isEmpty()) {
                log.forgetBefore(versions.get(versions.size() - 1).dated() - KEPT_FOR.toSeconds());
            }
            news.ifPresent(
                    ledgers -> new StoredEvidence(entities, allocationId).follow(ledgers, versions, node.clock()));
        });
        return !versions.isEmpty() && versions.get(versions.size() - 1).number() < page.number();
    }

    private boolean isCurrent(AllocationEvidence own, Allocation allocation) {
        return followed.contains(allocation.id())
                && own.roster().saysTheSameAs(allocation.roster(own.roster().ledgerUrls(), 0))
                && (allocation.slotOf(node.id()).isEmpty() || hasVersion(own, allocation.version()));
    }

    private static boolean saysTheSame(AllocationEvidence own, AllocationEvidence ledgers) {
        RecordedVersion latest = ledgers.version();
        return own.ledgerKey().equals(ledgers.ledgerKey())
                && own.roster().saysTheSameAs(ledgers.roster())
                && (latest == null || hasVersion(own, latest.version()));
    }

    private static boolean hasVersion(AllocationEvidence own, AllocationVersion version) {
        RecordedVersion held = own.version();
        return held != null && held.version().equals(version);
    }

    /** One page a step. After a failure, or at a gap that another blobber may fill, the next sync tries again. */
    private void restoreNextPage(AllocationId allocationId) {
        Optional<RecordedVersion.Page> page = ledgersLatest(allocationId);
        Optional<AllocationEvidence> unknown =
                evidence(allocationId).filter(kept -> page.isEmpty() && kept.version() != null);
        if (unknown.isPresent()) {
            handover.handIn(unknown.get());
            return;
        }
        Optional<VersionLog.Head> own = latest(allocationId)
                .filter(head -> page.map(known -> isAhead(head, known)).orElse(true));
        if (own.isEmpty()) {
            announced.remove(allocationId);
            return;
        }
        long number = page.map(RecordedVersion.Page::number).orElse(-1L);
        RecordedVersion latest = keptVersion(allocationId)
                .filter(kept -> kept.number() == own.get().number())
                .orElseGet(() -> read(allocationId, log -> log.get(own.get())).withoutChanges());
        if (!node.ledger().key().signed(latest)) {
            // A former ledger's, of an allocation without evidence. Its shards stay where they are.
            return;
        }
        List<RecordedVersion> next = read(allocationId, log -> log.after(number));
        boolean follows = !next.isEmpty() && next.get(0).number() == number + 1;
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

    private Optional<RecordedVersion> keptVersion(AllocationId allocationId) {
        return evidence(allocationId).map(AllocationEvidence::version);
    }

    private boolean isOfFormerLedger(AllocationId allocationId) {
        return evidence(allocationId)
                .filter(kept -> !kept.ledger().equals(node.ledger().key()))
                .isPresent();
    }

    /** A blobber that got its slot long after the last write has no log. What a former ledger recorded does not count. */
    private Optional<VersionLog.Head> latest(AllocationId allocationId) {
        if (isOfFormerLedger(allocationId)) {
            return Optional.empty();
        }
        return Stream.concat(
                        read(allocationId, VersionLog::latest).stream(),
                        keptVersion(allocationId)
                                .map(kept -> new VersionLog.Head(kept.number(), kept.dated(), 0))
                                .stream())
                .max(Comparator.comparing(VersionLog.Head::dated).thenComparing(VersionLog.Head::number));
    }

    private <T> T read(AllocationId allocationId, Function<VersionLog, T> query) {
        return database.read(entities -> query.apply(new VersionLog(entities, allocationId)));
    }

    private void update(AllocationId allocationId, Consumer<VersionLog> change) {
        database.update(entities -> change.accept(new VersionLog(entities, allocationId)));
    }
}
