package org.shardproof.blobber;

import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.access.Shares;
import org.shardproof.blobber.challenge.AnswerRepository;
import org.shardproof.blobber.challenge.ChallengeResponder;
import org.shardproof.blobber.challenge.ProofRunner;
import org.shardproof.blobber.challenge.Prover;
import org.shardproof.blobber.cleanup.GarbageCollector;
import org.shardproof.blobber.cleanup.RemovalRepository;
import org.shardproof.blobber.cleanup.SlotRemover;
import org.shardproof.blobber.commit.Committer;
import org.shardproof.blobber.commit.WriteLocks;
import org.shardproof.blobber.commit.WriteMarkerRedeemer;
import org.shardproof.blobber.evidence.Peers;
import org.shardproof.blobber.evidence.ShareCopies;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.loss.LossReporter;
import org.shardproof.blobber.read.AuditReads;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.blobber.read.Listings;
import org.shardproof.blobber.read.ReadPaymentRepository;
import org.shardproof.blobber.read.ReadPayments;
import org.shardproof.blobber.read.SlotStatistics;
import org.shardproof.blobber.repair.RebuildCleanup;
import org.shardproof.blobber.repair.RebuildRepository;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.blobber.repair.SlotRebuildFactory;
import org.shardproof.blobber.scrub.ScrubRepository;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.BackupCopies;
import org.shardproof.blobber.store.Disk;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.AllocationSync;
import org.shardproof.blobber.sync.EvidenceService;
import org.shardproof.blobber.sync.Handover;
import org.shardproof.blobber.sync.Reconciler;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.blobber.sync.SettingsSync;
import org.shardproof.blobber.sync.Withdrawals;
import org.shardproof.blobber.upload.CapacityCheck;
import org.shardproof.blobber.upload.PrimaryUploads;
import org.shardproof.blobber.upload.StagedEdits;
import org.shardproof.blobber.upload.UploadSessionRepository;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.blobber.upload.Uploads;
import org.shardproof.blobber.verify.CheckCopies;
import org.shardproof.blobber.verify.Probes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.share.ShareRepository;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.Heartbeat;
import org.shardproof.node.worker.Poller;

/** The blobber node: its parts, put together for its routes, timers and jobs. */
public final class Blobber implements Node {
    /** What the routes that change an allocation call. */
    public record Writing(
            UploadSessions sessions,
            Uploads uploads,
            PrimaryUploads primaryUploads,
            StagedEdits edits,
            WriteLocks locks,
            Committer committer) {}

    /** What the routes that read or share it call. */
    public record Reading(
            ReadAuthorizer authorizer,
            Listings listings,
            SlotStatistics statistics,
            Downloads downloads,
            ReadPayments payments,
            Shares shares,
            AuditReads auditReads,
            Probes probes) {}

    private final NodeContext context;
    private final Database database;
    private final Disk disk;
    private final BackupCopies backups;
    private final CheckCopies checkCopies;
    private final LocalSlots localSlots;
    private final LossReporter losses;
    private final ScrubScheduler scrubs;
    private final AccessControl accessControl;
    private final Writing writing;
    private final Reading reading;
    private final RecordReplica replica;
    private final ShareCopies shareCopies;
    private final Peers peers;
    private final EvidenceService evidence;
    private final Withdrawals withdrawals;
    private final Reconciler reconciler;
    private final AllocationSync allocationSync;
    private final SettingsSync settingsSync;
    private final RebuildScheduler rebuilds;
    private final SlotRemover remover;
    private final WriteMarkerRedeemer redeemer;
    private final GarbageCollector garbageCollector;
    private final ChallengeResponder responder;
    private final Heartbeat heartbeat;
    private volatile boolean serving;

    /** {@code delegateId} is the wallet that may change the blobber's settings. */
    public Blobber(NodeContext context, BlobberJobs jobs, String delegateId, String failureDomain) {
        this.context = context;
        this.database = Database.open(context.directory(), Role.BLOBBER);
        this.disk = new Disk(context, database);
        this.backups = new BackupCopies(disk);
        StagingArea staging = new StagingArea(disk.directory(), disk::requireMounted);
        this.localSlots = new LocalSlots(database, new ShardStore(disk, missing -> {}));
        this.checkCopies = new CheckCopies(disk, localSlots);
        this.losses = new LossReporter(context, localSlots);
        RemovalRepository removals = new RemovalRepository(database);
        this.scrubs = new ScrubScheduler(
                context, new ScrubRepository(database, context.id()), localSlots, removals::isInTrash, losses, jobs);
        UploadSessions sessions =
                new UploadSessions(context, new UploadSessionRepository(database), localSlots, staging);
        Handover handover = new Handover(context, localSlots, new ReadPaymentRepository(database)::forgetTotals);
        TransactionScope<ShareRepository> storedShares = new TransactionScope<>(database, ShareRepository::new);
        this.shareCopies = new ShareCopies(context, storedShares);
        this.replica = new RecordReplica(context, database, handover, shareCopies);
        this.peers = new Peers(context, database);
        this.evidence = new EvidenceService(context, database, localSlots, replica, peers);
        this.withdrawals = new Withdrawals(context, localSlots);
        this.reconciler = new Reconciler(context, localSlots, replica, this::reportLosses);
        this.settingsSync = new SettingsSync(context, database);
        this.accessControl = new AccessControl(context, localSlots, settingsSync::url);
        CapacityCheck capacity = new CapacityCheck(context);
        Uploads uploads = new Uploads(localSlots, sessions, capacity);
        this.writing = new Writing(
                sessions,
                uploads,
                new PrimaryUploads(context, uploads),
                new StagedEdits(localSlots, sessions),
                new WriteLocks(context.clock(), replica, localSlots),
                new Committer(context, localSlots, sessions, capacity, replica));
        Shares shares = new Shares(context, storedShares, shareCopies);
        ReadPayments payments = new ReadPayments(context, new ReadPaymentRepository(database));
        this.reading = new Reading(
                new ReadAuthorizer(accessControl, shares),
                new Listings(localSlots),
                new SlotStatistics(context, localSlots),
                new Downloads(localSlots, payments, context.ledger()),
                payments,
                shares,
                new AuditReads(context, new ShardStore(disk, this::requireReconciled)),
                new Probes(localSlots, payments, losses));
        RebuildRepository rebuildRecords = new RebuildRepository(database);
        this.rebuilds = new RebuildScheduler(
                context,
                rebuildRecords,
                localSlots,
                new SlotRebuildFactory(context, rebuildRecords, localSlots, replica, staging),
                new RebuildCleanup(localSlots, staging, removals::noteLeftovers),
                this::makeRoom,
                jobs);
        this.remover = new SlotRemover(context, localSlots, removals, replica, rebuilds, disk);
        this.garbageCollector = new GarbageCollector(context, localSlots);
        this.allocationSync = new AllocationSync(
                context, localSlots, replica, reconciler, handover, this::hold, remover::removeIfUnneeded);
        this.redeemer = new WriteMarkerRedeemer(context, localSlots);
        this.responder = new ChallengeResponder(
                context,
                new AnswerRepository(database),
                new ProofRunner(context, new Prover(localSlots, context.ledger(), this::isExcusedFor)),
                this::isExcusedFor);
        this.heartbeat = new Heartbeat(
                context,
                new Input.AddBlobber(
                        context.name(),
                        NodeSettings.initial(context.url(), failureDomain, delegateId, disk.capacity())),
                this::health);
    }

    public AccessControl accessControl() {
        return accessControl;
    }

    public Writing writing() {
        return writing;
    }

    public Reading reading() {
        return reading;
    }

    public EvidenceService evidence() {
        return evidence;
    }

    public ShareCopies shareCopies() {
        return shareCopies;
    }

    public Withdrawals withdrawals() {
        return withdrawals;
    }

    public BackupCopies backups() {
        return backups;
    }

    public CheckCopies checkCopies() {
        return checkCopies;
    }

    public long freeBytes() {
        return disk.freeBytes();
    }

    public ScrubScheduler scrubs() {
        return scrubs;
    }

    /**
     * An unreadable shard is reported as a loss. Otherwise the blobber would count as down until it served that block.
     */
    public RangeProof sample(SampleRequest request, long index) {
        try {
            return reading.auditReads().sample(request, index);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.IO_ERROR && disk.isMounted()) {
                losses.record(request.task().samples().get((int) index).allocationId());
            }
            throw e;
        }
    }

    /** Declares the old disk gone for good, and with it all that it held. */
    public void replaceDisk() {
        disk.replace(() -> localSlots.allocationIds().forEach(losses::record));
    }

    @Override
    public void checkServing() {
        disk.requireMounted();
    }

    public ChallengeResponder responder() {
        return responder;
    }

    public RebuildScheduler rebuilds() {
        return rebuilds;
    }

    @Override
    public Role role() {
        return Role.BLOBBER;
    }

    @Override
    public NodeContext context() {
        return context;
    }

    @Override
    public List<Worker> workers() {
        Duration poll = context.settings().period(Setting.POLL_MILLIS);
        Duration syncPeriod = context.settings().period(Setting.SYNC_PERIOD_MILLIS);
        return List.of(
                heartbeat.worker(),
                onDisk("allocations", syncPeriod, allocationSync::step),
                onDisk(
                        "stocktake",
                        poll,
                        () -> BestEffort.forEach(List.<Runnable>of(reconciler::step, replica::step), Runnable::run)),
                new Worker("settings", syncPeriod, settingsSync::step),
                new Worker("peers", syncPeriod, peers::step),
                new Worker("write-markers", poll, redeemer::step),
                new Worker("read-markers", poll.multipliedBy(4), reading.payments()::redeem),
                polling("challenges", poll, responder::step),
                polling("repairs", poll.multipliedBy(2), rebuilds::step),
                onDisk("scrub", poll.multipliedBy(2), scrubs::step),
                onDisk("cleanup", syncPeriod, this::cleanUp));
    }

    @Override
    public void onRunning(boolean running) {
        if (running) {
            recheckAll();
        }
        heartbeat.setRunning(running);
    }

    @Override
    public void close() {
        database.close();
    }

    ShardStore shards() {
        return localSlots.shards();
    }

    /** Whether the blobber has reported, or is about to report, the data that it lacks of the allocation. */
    boolean isExcusedFor(AllocationId allocationId) {
        return reconciler.isReconciling(allocationId) || losses.hasReportedLoss(allocationId);
    }

    private boolean hold(Allocation allocation) {
        boolean done = withdrawals.exchange(allocation);
        remover.keep(allocation);
        garbageCollector.reconsider(allocation.id());
        return done;
    }

    /** For when the data directory may have been swapped. */
    private void recheckAll() {
        reconciler.recheckAll();
        allocationSync.startOver();
    }

    private boolean makeRoom(long bytes) {
        return remover.makeRoom(bytes);
    }

    private void cleanUp() {
        BestEffort.forEach(
                List.<Runnable>of(
                        writing.sessions()::clearAbandoned,
                        reading.payments()::clearAbandoned,
                        garbageCollector::step,
                        responder::forgetOld,
                        checkCopies::sweep,
                        shards()::fanOut),
                Runnable::run);
    }

    /**
     * The blobber reports itself unavailable until the ledger knows of the losses, which excuses its open challenges.
     */
    private void reportLosses(List<AllocationId> allocationIds) {
        losses.report(allocationIds, () -> {
            serving = false;
            heartbeat.beatNow();
        });
        heartbeat.beatNow();
    }

    /** A validator repeats a check that was unavailable, and by then the ledger knows of the loss. */
    private void requireReconciled(AllocationId allocationId) {
        ShardproofException.require(
                !reconciler.isReconciling(allocationId),
                ErrorCode.UNAVAILABLE,
                "it is settling with the ledger what it owes, after a start or a restore");
    }

    private Worker polling(String name, Duration period, BooleanSupplier step) {
        return onDisk(name, period, new Poller(context.settings(), period, step));
    }

    /** A worker that skips its step while the disk is not mounted. */
    private Worker onDisk(String name, Duration period, Runnable step) {
        return new Worker(name, period, () -> {
            if (disk.isMounted()) {
                step.run();
            } else {
                recheckAll();
            }
        });
    }

    /** After a disk is replaced, the blobber reports itself healthy only once its losses are reported. */
    private Input health() {
        serving = disk.isMounted() && (serving || losses.unreported().isEmpty());
        return serving ? new Input.BlobberHealthCheck() : new Input.DiskAway();
    }
}
