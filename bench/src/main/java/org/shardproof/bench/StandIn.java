package org.shardproof.bench;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.shardproof.blobber.sync.SyncSchedule;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.Heartbeat;
import org.shardproof.node.worker.Poller;

/**
 * Stands in for a blobber. It has no disk and no database, but asks the ledger what an idle blobber asks, through the same
 * classes and as often, and gives real proofs.
 */
final class StandIn {
    final Map<AllocationId, StandInAllocation> held = new ConcurrentHashMap<>();

    private final NodeContext node;
    private final StandInShard shard;
    private final LongAdder proved;
    private final Heartbeat heartbeat;
    private final SyncSchedule schedule;
    private final Set<String> answered = new HashSet<>();
    private volatile long peersRound = -1;

    /** {@code proved} counts the challenges that the ledger has settled as passed. */
    StandIn(NodeContext node, String failureDomain, String delegateId, StandInShard shard, LongAdder proved) {
        this.node = node;
        this.shard = shard;
        this.proved = proved;
        this.heartbeat = new Heartbeat(
                node,
                new Input.AddBlobber(
                        node.name(), NodeSettings.initial(node.url(), failureDomain, delegateId, 1L << 40)),
                Input.BlobberHealthCheck::new);
        this.schedule = new SyncSchedule(node.ledger(), node.id());
    }

    NodeId id() {
        return node.id();
    }

    void register() {
        heartbeat.beatNow();
    }

    /** As if it had fetched all that has changed so far. */
    void catchUp() {
        schedule.step(held.keySet(), id -> true);
        askForPeers();
    }

    List<Node.Worker> workers() {
        Settings settings = node.settings();
        Duration poll = settings.period(Setting.POLL_MILLIS);
        Duration sync = settings.period(Setting.SYNC_PERIOD_MILLIS);
        return List.of(
                heartbeat.worker(),
                new Node.Worker(
                        "allocations",
                        sync,
                        () -> schedule.step(
                                held.keySet(),
                                id -> !node.ledger().allocation(id).finalized())),
                new Node.Worker("settings", sync, () -> node.ledger().provider(id())),
                new Node.Worker("peers", sync, this::askForPeers),
                new Node.Worker("challenges", poll, new Poller(settings, poll, this::answer)),
                new Node.Worker(
                        "repairs",
                        poll.multipliedBy(2),
                        new Poller(
                                settings,
                                poll.multipliedBy(2),
                                () -> !node.ledger().openRepairs(id()).isEmpty())));
    }

    private void askForPeers() {
        peersRound = node.ledger().peers(peersRound).round();
    }

    private boolean answer() {
        List<Challenge> open = node.ledger().openChallenges(id(), 0);
        for (String id : List.copyOf(answered)) {
            if (open.stream().noneMatch(challenge -> challenge.id().equals(id))) {
                Timing.check(node.ledger().challenge(id(), id).outcome() == Outcome.PROVED, "a proof did not pass");
                answered.remove(id);
                proved.increment();
            }
        }
        for (Challenge challenge : open) {
            if (!answered.contains(challenge.id())) {
                ProofRequest proof =
                        requireNonNull(held.get(challenge.allocationId())).proof(challenge, shard);
                List<ValidationTicket> tickets = challenge.validators().stream()
                        .map(validator -> node.clients()
                                .validator(validator)
                                .validate(proof)
                                .bare())
                        .toList();
                node.ledger().submit(new Input.ChallengeResponse(challenge.id(), tickets, false));
                answered.add(challenge.id());
            }
        }
        return !open.isEmpty();
    }
}
