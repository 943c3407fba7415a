package org.shardproof.simulation.scenario;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.Peers;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.Audit;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Repair;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.Role;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.time.Scheduler;

/** One seed: clients work while faults rage, and then the network must heal by itself. */
final class Run {

    /** Twice the longest wait in the product at this pace, which is ten seal graces. */
    private static final long HEALING_MILLIS = Duration.ofMinutes(40).toMillis();

    private final Plan plan;

    private final World world;
    private final Scheduler scheduler;
    private final Cluster cluster;
    private final Expected expected = new Expected();

    Run(World world, Cluster cluster, Plan plan) {
        this.plan = plan;
        this.world = world;
        this.scheduler = world.scheduler();
        this.cluster = cluster;
    }

    void play() {
        scheduler.await(cluster::isUp, Scheduler.FOREVER);
        Peers owner =
                Member.peers(Member.OWNER, cluster.network(), scheduler.life().clock());
        Allocation allocation = allocate(owner);
        LedgerView ledger = new LedgerView(scheduler, cluster.ledger(), allocation);
        Census census = new Census(cluster.all(Role.BLOBBER), allocation);
        scheduler.afterEachStep(new Promises(world, cluster, ledger, census, expected)::check);

        boolean alone = plan.soleWriter();
        List<Client> clients = (alone ? Stream.of("client-1") : Stream.of("client-1", "client-2"))
                .map(name -> new Client(world, cluster.network(), expected, name, allocation.id(), alone))
                .toList();
        List<Machine> machines = clients.stream().map(Client::machine).toList();
        machines.forEach(Machine::start);
        new Faults(world, cluster, machines, new Harm(world, cluster, ledger, census)).rage(plan);

        clients.forEach(Client::stop);
        long calm = ledger.latest().round();
        eventually(
                "the clients finish", () -> cluster.isUp() && clients.stream().allMatch(Client::isIdle));
        eventually(() -> flaws(ledger.latest(), census).findFirst());
        eventually("the challenges from the storm are settled", () -> isJudgedUpTo(calm, ledger));
        Client client = clients.get(0);
        for (String path : List.copyOf(expected.paths())) {
            eventually(
                    path + " can be read", () -> scheduler.as(client.machine().life(), () -> client.get(path)));
        }
        eventually(
                "every blobber takes and seals a write",
                () -> scheduler.as(client.machine().life(), client::putSomething) && becomesSound(ledger));
        audit(owner);
        countUp(owner.ledger(), allocation.id());
    }

    private Allocation allocate(Peers owner) {
        world.trace().tell(plan.toString());
        return Json.parse(
                owner.ledger()
                        .execute(Input.NewAllocation.of(plan.layout(), 1L << 30, List.of(), true)
                                .with(plan.primary(), plan.encrypted())),
                Allocation.class);
    }

    private void eventually(String what, BooleanSupplier done) {
        eventually(() -> done.getAsBoolean() ? Optional.empty() : Optional.of("it is not so that " + what));
    }

    private void eventually(Supplier<Optional<String>> obstacle) {
        long deadline = scheduler.now() + HEALING_MILLIS;
        for (Optional<String> left = obstacle.get(); left.isPresent(); left = obstacle.get()) {
            if (scheduler.now() > deadline) {
                throw new Violation(Violation.Promise.EVERYTHING_HEALS, "long after the faults, " + left.get());
            }
            scheduler.sleep(2 * Pace.ROUND_MILLIS);
        }
    }

    /** Without a repair, which would hide a blobber that takes no writes. */
    private boolean becomesSound(LedgerView ledger) {
        scheduler.await(
                () -> ledger.latest().allocation().isSound()
                        || !ledger.latest().allocation().isWhole(),
                HEALING_MILLIS);
        return ledger.latest().allocation().isSound();
    }

    /** By the ledger's account, and by what is on the holders' disks. */
    private Stream<String> flaws(LedgerView.Snapshot now, Census census) {
        Allocation allocation = now.allocation();
        if (!allocation.isWhole()) {
            return Stream.of("the ledger has a slot that is not healthy");
        }
        return allocation.blobberDetails().stream()
                .flatMap(slot -> now.filesWithData().stream()
                        .filter(file -> !census.holds(cluster.withId(slot.blobberId()), file, slot.slot()))
                        .map(file -> slot.name() + " lacks a sound shard of " + file.path()));
    }

    /** A challenge that the faults have touched could still end in a slash. */
    private boolean isJudgedUpTo(long round, LedgerView view) {
        return view.ask(ledger -> cluster.all(Role.BLOBBER).stream()
                        .flatMap(blobber ->
                                ledger.openChallenges(blobber.member().id(), 0, 1).challenges().stream())
                        .allMatch(challenge -> challenge.roundCreatedAt() > round)
                && ledger.availabilities(0, Replies.CHALLENGES_PER_PAGE).challenges().stream()
                        .allMatch(check ->
                                check.result() != null || check.challenge().round() > round));
    }

    /** What {@code ledger verify} does. */
    private void audit(Peers owner) {
        try {
            Audit.run(owner.ledger().chain(), owner.ledger().key(), null);
        } catch (ShardproofException e) {
            throw new Violation(Violation.Promise.CREDITS_ARE_CONSERVED, "the log does not replay: " + e.getMessage());
        }
    }

    private void countUp(LedgerClient ledger, String allocationId) {
        world.trace()
                .count(Count.CHALLENGES_PASSED, ledger.status("").challenges().passed());
        world.trace()
                .count(
                        Count.PIECES_ATTESTED,
                        ledger.availabilities(Replies.CHALLENGES_PER_PAGE).stream()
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
