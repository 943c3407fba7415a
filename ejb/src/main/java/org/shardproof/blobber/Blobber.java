package org.shardproof.blobber;

import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.shardproof.blobber.challenge.Prover;
import org.shardproof.blobber.challenge.Responder;
import org.shardproof.blobber.commit.Committer;
import org.shardproof.blobber.commit.Connections;
import org.shardproof.blobber.commit.Distributor;
import org.shardproof.blobber.commit.Edits;
import org.shardproof.blobber.commit.MarkerLocks;
import org.shardproof.blobber.commit.Redeemer;
import org.shardproof.blobber.commit.Retirement;
import org.shardproof.blobber.commit.Room;
import org.shardproof.blobber.commit.Uploads;
import org.shardproof.blobber.holding.Gate;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.blobber.read.Listings;
import org.shardproof.blobber.read.Pieces;
import org.shardproof.blobber.read.ReadMeter;
import org.shardproof.blobber.read.Readers;
import org.shardproof.blobber.read.Shares;
import org.shardproof.blobber.repair.BlobberJobs;
import org.shardproof.blobber.repair.Rebuilds;
import org.shardproof.blobber.scrub.Losses;
import org.shardproof.blobber.scrub.Scrubs;
import org.shardproof.blobber.store.Disk;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.History;
import org.shardproof.blobber.sync.LedgerSync;
import org.shardproof.blobber.sync.Stocktake;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.NodeSettings;
import org.shardproof.core.ledger.Role;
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
            Connections connections,
            Uploads uploads,
            Distributor distributor,
            Edits edits,
            MarkerLocks locks,
            Committer committer) {}

    /** What the routes that read or share it call. */
    public record Reading(
            Readers readers, Listings listings, Downloads downloads, ReadMeter meter, Shares shares, Pieces pieces) {}

    private final NodeContext context;
    private final Database database;
    private final Disk disk;
    private final Holdings holdings;
    private final Losses losses;
    private final Scrubs scrubs;
    private final Gate gate;
    private final Writing writing;
    private final Reading reading;
    private final History history;
    private final Stocktake stocktake;
    private final LedgerSync sync;
    private final Rebuilds rebuilds;
    private final Redeemer redeemer;
    private final Retirement retirement;
    private final Responder responder;
    private final Heartbeat heartbeat;
    private volatile boolean serving;

    /** {@code delegateId} is the wallet that may change the blobber's settings. */
    public Blobber(NodeContext context, BlobberJobs jobs, String delegateId, String failureDomain) {

        this.context = context;
        this.database = Database.open(context.directory(), Role.BLOBBER);
        this.disk = new Disk(context, database);
        StagingArea staging = new StagingArea(disk.directory(), disk::requireMounted);
        this.holdings = new Holdings(database, new ShardStore(disk.directory(), disk::requireMounted));
        this.losses = new Losses(context, database, holdings);
        this.scrubs = new Scrubs(context, database, holdings, losses, jobs);
        Connections connections = new Connections(context, database, holdings, staging);
        this.history = new History(context, database);
        this.stocktake = new Stocktake(context, holdings, history, this::ownUp);
        this.sync = new LedgerSync(context, database, holdings, history, stocktake);
        this.gate = new Gate(context, holdings, sync::url);
        Uploads uploads = new Uploads(holdings, connections, new Room(context));
        this.writing = new Writing(
                connections,
                uploads,
                new Distributor(context, uploads),
                new Edits(holdings, connections),
                new MarkerLocks(context.clock(), history),
                new Committer(context, holdings, connections));
        Shares shares = new Shares(context, database);
        ReadMeter meter = new ReadMeter(context, database);
        this.reading = new Reading(
                new Readers(gate, shares),
                new Listings(holdings),
                new Downloads(holdings, meter, context.ledger()),
                meter,
                shares,
                new Pieces(context, new ShardStore(disk.directory(), disk::requireMounted, this::requireSettled)));
        this.rebuilds = new Rebuilds(context, database, holdings, history, staging, disk::freeBytes, jobs);
        this.redeemer = new Redeemer(context, holdings);
        this.retirement = new Retirement(context, holdings);
        this.responder = new Responder(
                context, database, new Prover(holdings, context.ledger().key()), this::isExcusedFor);
        this.heartbeat = new Heartbeat(
                context,
                new Input.AddBlobber(
                        context.name(),
                        NodeSettings.initial(context.url(), failureDomain, delegateId, disk.capacity())),
                this::health);
    }

    public Gate gate() {
        return gate;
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

    public Scrubs scrubs() {
        return scrubs;
    }

    /** A shard that cannot be read is owned up to, or the blobber would count as down for as long as it owes that block. */
    public RangeProof sample(SampleRequest request) {
        try {
            return reading.pieces().sample(request);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.IO_ERROR && disk.isMounted()) {
                losses.found(request.task().blocks().allocationId());
            }
            throw e;
        }
    }

    /** Declares the old disk gone for good, and with it all that it held. */
    public void replaceDisk() {
        disk.replace(() -> holdings.allocationIds().forEach(losses::found));
    }

    @Override
    public void checkServing() {
        disk.requireMounted();
    }

    public Responder responder() {
        return responder;
    }

    public Rebuilds rebuilds() {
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
                        () -> BestEffort.forEach(List.<Runnable>of(stocktake::step, history::step), Runnable::run)),
                new Worker("settings", seldom, sync::syncSettings),
                new Worker("write-markers", poll, redeemer::step),
                new Worker("read-markers", poll.multipliedBy(4), reading.meter()::redeem),
                patrol("challenges", poll, responder::step),
                patrol("repairs", poll.multipliedBy(2), rebuilds::step),
                onDisk("scrub", poll.multipliedBy(2), scrubs::step),
                onDisk("cleanup", seldom, this::cleanUp));
    }

    @Override
    public void onRunning(boolean running) {
        if (running) {
            stocktake.countAgain();
        }
        heartbeat.setRunning(running);
    }

    @Override
    public void close() {
        database.close();
    }

    /** Whether what it lacks of an allocation is known to the ledger, or is about to be, and is not its fault. */
    boolean isExcusedFor(String allocationId) {
        return stocktake.isUnsettled(allocationId) || losses.isOwnedUpTo(allocationId);
    }

    private void cleanUp() {
        BestEffort.forEach(
                List.<Runnable>of(
                        writing.connections()::clearAbandoned,
                        reading.meter()::clearAbandoned,
                        retirement::step,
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
                !stocktake.isUnsettled(allocationId),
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
                stocktake.countAgain();
            }
        });
    }

    /** After a new disk, the ledger hears of the losses before it hears that there is somebody to challenge. */
    private Input health() {
        serving = disk.isMounted() && (serving || losses.unreported().isEmpty());
        return serving ? new Input.BlobberHealthCheck() : new Input.DiskAway();
    }
}
