package org.shardproof.blobber;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.shardproof.blobber.challenge.Prover;
import org.shardproof.blobber.challenge.Responder;
import org.shardproof.blobber.commit.Committer;
import org.shardproof.blobber.commit.MarkerLocks;
import org.shardproof.blobber.commit.Redeemer;
import org.shardproof.blobber.commit.Uploads;
import org.shardproof.blobber.holding.Gate;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.read.Reads;
import org.shardproof.blobber.repair.RebuildJobs;
import org.shardproof.blobber.repair.Rebuilds;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.Database;
import org.shardproof.node.Heartbeat;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Setting;

/** The blobber node: its parts, put together for its routes, timers and jobs. */
public final class Blobber implements Node {
    private final NodeContext context;
    private final Database database;
    private final StagingArea staging;
    private final Gate gate;
    private final Uploads uploads;
    private final MarkerLocks locks;
    private final Committer committer;
    private final Reads reads;
    private final Rebuilds rebuilds;
    private final Redeemer redeemer;
    private final Responder responder;
    private final Heartbeat heartbeat;

    public Blobber(NodeContext context, RebuildJobs jobs) {
        Path data = context.directory().resolve("data");
        this.context = context;
        this.database = Database.open(context.directory(), Role.BLOBBER);
        this.staging = new StagingArea(data);
        Holdings holdings = new Holdings(database, new ShardStore(data));
        this.gate = new Gate(context, holdings);
        this.uploads = new Uploads(holdings, staging);
        this.locks = new MarkerLocks(context.clock());
        this.committer = new Committer(context, holdings, uploads);
        this.reads = new Reads(holdings);
        this.rebuilds = new Rebuilds(context, database, holdings, staging, jobs);
        this.redeemer = new Redeemer(context, holdings);
        this.responder = new Responder(
                context, database, new Prover(holdings, context.ledger().key()));
        this.heartbeat = new Heartbeat(
                context, new Input.AddBlobber(context.name(), context.url()), new Input.BlobberHealthCheck());
    }

    public Gate gate() {
        return gate;
    }

    public Uploads uploads() {
        return uploads;
    }

    public MarkerLocks locks() {
        return locks;
    }

    public Committer committer() {
        return committer;
    }

    public Reads reads() {
        return reads;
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
        return List.of(
                heartbeat.worker(),
                new Worker("markers", poll, redeemer::step),
                new Worker("challenges", poll, responder::step),
                new Worker("repairs", poll.multipliedBy(2), rebuilds::step),
                new Worker("cleanup", context.settings().period(Setting.SYNC_PERIOD_MILLIS), this::cleanUp));
    }

    @Override
    public void onRunning(boolean running) {
        heartbeat.setRunning(running);
    }

    @Override
    public void close() {
        database.close();
    }

    private void cleanUp() {
        staging.expire(context.clock().instant().minus(context.settings().period(Setting.STAGING_EXPIRY_MILLIS)));
        rebuilds.dropReplaced();
    }
}
