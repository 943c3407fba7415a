package org.shardproof.simulation.scenario;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.client.Shardproof;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.Packs;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.time.Scheduler;

/** One seed: clients work while faults rage, and then the network must heal by itself, for most seeds while one writes on. */
final class Run {

    /** Twice the longest wait in the product at this pace, which is ten confirmation graces. */
    private static final long HEALING_MILLIS = Duration.ofMinutes(40).toMillis();

    private static final String FIRST_CLIENT = "client-1";

    /** The larger files fill one, so that their puts take a lease and a checkpoint. */
    private static final int PACK_BYTES = 128 << 10;

    private final Plan plan;

    private final World world;
    private final Scheduler scheduler;
    private final Cluster cluster;
    private final Expected expected;

    Run(World world, Cluster cluster, Plan plan) {
        this.plan = plan;
        this.expected = new Expected(plan.thief());
        this.world = world;
        this.scheduler = world.scheduler();
        this.cluster = cluster;
    }

    void play() {
        Packs.limitTo(PACK_BYTES);
        scheduler.await(cluster::isUp, Scheduler.FOREVER);
        NodeClients owner =
                Member.clients(Member.OWNER, cluster.network(), scheduler.life().clock());
        Allocation allocation = allocate(owner);
        protectIfPlanned(owner, allocation);
        LedgerView ledger = new LedgerView(scheduler, cluster.ledger(), allocation);
        Census census = new Census(cluster.all(Role.BLOBBER), allocation);
        scheduler.afterEachStep(new Promises(world, cluster, ledger, census, expected)::check);

        boolean alone = plan.soleWriter();
        List<Client> clients = (alone ? Stream.of(FIRST_CLIENT) : Stream.of(FIRST_CLIENT, "client-2"))
                .map(name -> new Client(world, cluster.network(), expected, name, allocation, alone))
                .toList();
        List<Machine> machines = clients.stream().map(Client::machine).toList();
        machines.forEach(Machine::start);
        LedgerLoss loss = new LedgerLoss(world, cluster, clients);
        if (plan.ledgerLost()) {
            loss.strikeWithin(plan.stormMillis());
        }

        Thief thief = new Thief(world, ledger, cluster);
        if (plan.thief()) {
            thief.start();
        }
        new Faults(world, cluster, machines, new Harm(world, cluster, ledger, census)).rage(plan);
        thief.stop();

        clients.forEach(Client::stop);
        if (plan.ledgerLost()) {
            eventually("a new ledger has the allocation", () -> loss.isOver() && ledger.refresh());
            owner = Member.clients(
                    Member.OWNER, cluster.network(), scheduler.life().clock(), cluster.ledgerKey());
        }
        if (plan.thief()) {
            eventually("the allocation renews again", thief::isMadeGood);
        }
        long calm = ledger.latest().round();
        eventually(
                "the clients finish", () -> cluster.isUp() && clients.stream().allMatch(Client::isIdle));
        Client client = clients.get(0);
        Supplier<Optional<String>> flaw =
                () -> census.flaws(ledger.latest(), cluster).findFirst();
        if (plan.writesGoOn()) {
            client.writeSteadily();
            eventually(Violation.Promise.HEALS_WHILE_WRITES_GO_ON, flaw);
            missACommit(ledger);
            eventually(Violation.Promise.HEALS_WHILE_WRITES_GO_ON, flaw);
            client.stop();
            eventually("the steady writer finishes", client::isIdle);
        }
        eventually(Violation.Promise.EVERYTHING_HEALS, flaw);
        eventually("the challenges from the storm are settled", () -> isJudgedUpTo(calm, ledger));
        readBack(client);
        eventually(
                "every blobber takes and seals a write",
                () -> scheduler.as(client.machine().life(), client::putSomething) && becomesSound(ledger));
        audit(owner);
        countUp(owner.ledger(), allocation.id());
    }

    private void readBack(Client client) {
        if (plan.encrypted()) {
            eventually("a prune ends", () -> scheduler.as(client.machine().life(), () -> client.prune(true)));
        }
        if (plan.ledgerLost()) {
            // It may have read an unacknowledged version that went with the ledger, and takes no earlier one until
            // then.
            eventually(
                    "a new file is stored", () -> scheduler.as(client.machine().life(), client::putNewFile));
        }
        for (String path : List.copyOf(expected.paths())) {
            eventually(
                    path + " can be read", () -> scheduler.as(client.machine().life(), () -> client.get(path)));
        }
    }

    private void protectIfPlanned(NodeClients owner, Allocation allocation) {
        if (plan.thief()) {
            Reflection.create(Shardproof.class, owner)
                    .open(allocation.id().hex())
                    .protection()
                    .setPeriod(Thief.PERIOD);
        }
    }

    /** So that there is something to heal, whatever the faults have left. */
    private void missACommit(LedgerView ledger) {
        String holder =
                world.anyOf(ledger.latest().allocation().blobberDetails()).name();
        world.trace().tell(holder + " misses a commit");
        cluster.network().cut(FIRST_CLIENT, holder);
        scheduler.await(() -> !ledger.latest().allocation().isHealthy(), HEALING_MILLIS);
        cluster.network().mend(FIRST_CLIENT, holder);
    }

    private Allocation allocate(NodeClients owner) {
        world.trace().tell(plan.toString());
        return Json.parse(
                owner.ledger()
                        .execute(Input.NewAllocation.of(plan.layout(), 1L << 30, List.of(), true)
                                .with(plan.primary(), plan.encrypted())),
                Allocation.class);
    }

    private void eventually(String what, BooleanSupplier done) {
        eventually(
                Violation.Promise.EVERYTHING_HEALS,
                () -> done.getAsBoolean() ? Optional.empty() : Optional.of("it is not so that " + what));
    }

    private void eventually(Violation.Promise promise, Supplier<Optional<String>> obstacle) {
        long deadline = scheduler.now() + HEALING_MILLIS;
        for (Optional<String> left = obstacle.get(); left.isPresent(); left = obstacle.get()) {
            if (scheduler.now() > deadline) {
                throw new Violation(promise, "long after the faults, " + left.get());
            }
            scheduler.sleep(2 * Pace.ROUND_MILLIS);
        }
    }

    /** Without a repair, which would hide a blobber that takes no writes. */
    private boolean becomesSound(LedgerView ledger) {
        scheduler.await(
                () -> ledger.latest().allocation().isHealthyAndConfirmed()
                        || !ledger.latest().allocation().isHealthy(),
                HEALING_MILLIS);
        return ledger.latest().allocation().isHealthyAndConfirmed();
    }

    /** A challenge that the faults have touched could still end in a slash. */
    private boolean isJudgedUpTo(long round, LedgerView view) {
        return view.ask(ledger -> cluster.all(Role.BLOBBER).stream()
                        .flatMap(blobber ->
                                ledger.openChallenges(blobber.member().id(), 0, 1).challenges().stream())
                        .allMatch(challenge -> challenge.roundCreatedAt() > round)
                && ledger.availabilities(Listing.latest(Replies.CHALLENGES_PER_PAGE)).challenges().stream()
                        .allMatch(check ->
                                check.result() != null || check.challenge().round() > round));
    }

    /** What {@code ledger verify} does. */
    private void audit(NodeClients owner) {
        try {
            LedgerAudit.run(owner.ledger().chain(), owner.ledger().key(), null);
        } catch (ShardproofException e) {
            throw new Violation(Violation.Promise.CREDITS_ARE_CONSERVED, "the log does not replay: " + e.getMessage());
        }
    }

    private void countUp(LedgerClient ledger, AllocationId allocationId) {
        world.trace()
                .count(Count.CHALLENGES_PASSED, ledger.status("").challenges().passed());
        world.trace()
                .count(
                        Count.PIECES_ATTESTED,
                        ledger.availabilities(Listing.latest(Replies.CHALLENGES_PER_PAGE)).stream()
                                .filter(check -> check.certificate() != null)
                                .count());
        for (Repair repair : ledger.repairs(allocationId)) {
            if (repair.state() == Repair.State.DONE) {
                boolean inPlace =
                        repair.order().targetId().equals(repair.order().fromId());
                world.trace().count(inPlace ? Count.REPAIRS_IN_PLACE : Count.SLOTS_MOVED, 1);
            }
        }
    }
}
