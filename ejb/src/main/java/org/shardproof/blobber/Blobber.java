package org.shardproof.blobber;

import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.access.Shares;
import org.shardproof.blobber.challenge.ChallengeResponder;
import org.shardproof.blobber.challenge.Prover;
import org.shardproof.blobber.cleanup.GarbageCollector;
import org.shardproof.blobber.commit.Committer;
import org.shardproof.blobber.commit.WriteLocks;
import org.shardproof.blobber.commit.WriteMarkerRedeemer;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.loss.LossReporter;
import org.shardproof.blobber.read.AuditReads;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.blobber.read.Listings;
import org.shardproof.blobber.read.ReadPayments;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.Disk;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.LedgerSync;
import org.shardproof.blobber.sync.Reconciler;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.blobber.upload.CapacityCheck;
import org.shardproof.blobber.upload.PrimaryUploads;
import org.shardproof.blobber.upload.TreeEdits;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.blobber.upload.Uploads;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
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
            TreeEdits edits,
            WriteLocks locks,
            Committer committer) {}

    /** What the routes that read or share it call. */
    public record Reading(
            ReadAuthorizer authorizer,
            Listings listings,
            Downloads downloads,
            ReadPayments payments,
            Shares shares,
            AuditReads auditReads) {}

    private final NodeContext context;
    private final Database database;
    private final Disk disk;
    private final LocalSlots localSlots;
    private final LossReporter losses;
    private final ScrubScheduler scrubs;
    private final AccessControl accessControl;
    private final Writing writing;
    private final Reading reading;
    private final RecordReplica replica;
    private final Reconciler reconciler;
    private final LedgerSync sync;
    private final RebuildScheduler rebuilds;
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
        StagingArea staging = new StagingArea(disk.directory(), disk::requireMounted);
        this.localSlots = new LocalSlots(database, new ShardStore(disk.directory(), disk::requireMounted));
        this.losses = new LossReporter(context, database, localSlots);
        this.scrubs = new ScrubScheduler(context, database, localSlots, losses, jobs);
        UploadSessions sessions = new UploadSessions(context, database, localSlots, staging);
        this.replica = new RecordReplica(context, database);
        this.reconciler = new Reconciler(context, localSlots, replica, this::ownUp);
        this.sync = new LedgerSync(context, database, localSlots, replica, reconciler);
        this.accessControl = new AccessControl(context, localSlots, sync::url);
        Uploads uploads = new Uploads(localSlots, sessions, new CapacityCheck(context));
        this.writing = new Writing(
                sessions,
                uploads,
                new PrimaryUploads(context, uploads),
                new TreeEdits(localSlots, sessions),
                new WriteLocks(context.clock(), replica),
                new Committer(context, localSlots, sessions));
        Shares shares = new Shares(context, database);
        ReadPayments payments = new ReadPayments(context, database);
        this.reading = new Reading(
                new ReadAuthorizer(accessControl, shares),
                new Listings(localSlots),
                new Downloads(localSlots, payments, context.ledger()),
                payments,
                shares,
                new AuditReads(context, new ShardStore(disk.directory(), disk::requireMounted, this::requireSettled)));
        this.rebuilds = new RebuildScheduler(context, database, localSlots, replica, staging, disk::freeBytes, jobs);
        this.redeemer = new WriteMarkerRedeemer(context, localSlots);
        this.garbageCollector = new GarbageCollector(context, localSlots);
        this.responder = new ChallengeResponder(
                context, database, new Prover(localSlots, context.ledger().key()), this::isExcusedFor);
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

    public long freeBytes() {
        return disk.freeBytes();
    }

    public ScrubScheduler scrubs() {
        return scrubs;
    }

    /** A shard that cannot be read is owned up to, or the blobber would count as down for as long as it owes that block. */
    public RangeProof sample(SampleRequest request) {
        try {
            return reading.auditReads().sample(request);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.IO_ERROR && disk.isMounted()) {
                losses.found(request.task().blocks().allocationId());
            }
            throw e;
        }
    }

    /** Declares the old disk gone for good, and with it all that it held. */
    public void replaceDisk() {
        disk.replace(() -> localSlots.allocationIds().forEach(losses::found));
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
        Duration seldom = context.settings().period(Setting.SYNC_PERIOD_MILLIS);
        return List.of(
                heartbeat.worker(),
                onDisk("allocations", seldom, () -> sync.syncAllocations(rebuilds::dropIfNotNeeded)),
                onDisk(
                        "stocktake",
                        poll,
                        () -> BestEffort.forEach(List.<Runnable>of(reconciler::step, replica::step), Runnable::run)),
                new Worker("settings", seldom, sync::syncSettings),
                new Worker("write-markers", poll, redeemer::step),
                new Worker("read-markers", poll.multipliedBy(4), reading.payments()::redeem),
                patrol("challenges", poll, responder::step),
                patrol("repairs", poll.multipliedBy(2), rebuilds::step),
                onDisk("scrub", poll.multipliedBy(2), scrubs::step),
                onDisk("cleanup", seldom, this::cleanUp));
    }

    @Override
    public void onRunning(boolean running) {
        if (running) {
            reconciler.countAgain();
        }
        heartbeat.setRunning(running);
    }

    @Override
    public void close() {
        database.close();
    }

    /** Whether what it lacks of an allocation is known to the ledger, or is about to be, and is not its fault. */
    boolean isExcusedFor(String allocationId) {
        return reconciler.isUnsettled(allocationId) || losses.isOwnedUpTo(allocationId);
    }

    private void cleanUp() {
        BestEffort.forEach(
                List.<Runnable>of(
                        writing.sessions()::clearAbandoned,
                        reading.payments()::clearAbandoned,
                        garbageCollector::step,
                        responder::forgetOld),
                Runnable::run);
    }

    /** As with a new disk, it is away until the ledger knows, which excuses the challenges that are open. */
    private void ownUp(List<String> allocationIds) {
        losses.report(allocationIds, () -> {
            serving = false;
            heartbeat.beatNow();
        });
        heartbeat.beatNow();
    }

    /** A check that gets no answer is repeated, by which time the ledger has heard why. */
    private void requireSettled(String allocationId) {
        ShardproofException.require(
                !reconciler.isUnsettled(allocationId),
                ErrorCode.UNAVAILABLE,
                "it is settling with the ledger what it owes, after a start or a restore");
    }

    private Worker patrol(String name, Duration period, BooleanSupplier step) {
        return onDisk(name, period, new Poller(context.settings(), period, step));
    }

    /** Nothing that touches the disk runs while that is away. */
    private Worker onDisk(String name, Duration period, Runnable step) {
        return new Worker(name, period, () -> {
            if (disk.isMounted()) {
                step.run();
            } else {
                reconciler.countAgain();
            }
        });
    }

    /** After a new disk, the ledger hears of the losses before it hears that there is somebody to challenge. */
    private Input health() {
        serving = disk.isMounted() && (serving || losses.unreported().isEmpty());
        return serving ? new Input.BlobberHealthCheck() : new Input.DiskAway();
    }
}
