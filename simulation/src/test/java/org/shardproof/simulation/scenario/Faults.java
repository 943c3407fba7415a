package org.shardproof.simulation.scenario;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.shardproof.core.ledger.Role;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.time.Scheduler;

/**
 * Strikes every few seconds, with the kinds of fault that the seed has picked. A machine has one spell of trouble at a
 * time and a rest after it, and unless it is blamed the spell is short, so that it stays honest and reachable.
 */
final class Faults {
    private static final long REST_MILLIS = 45_000;
    private static final long FUSE_MILLIS = 60_000;

    /** Where a fuse goes off: at one of the first so many acts that match. */
    private record Aim(Pattern acts, int within, boolean onDisk) {
        Aim(String acts, int within, boolean onDisk) {
            this(Pattern.compile(acts), within, onDisk);
        }
    }

    private static final Aim ANY_WRITE = new Aim("^(write|sync|create|move|delete|truncate) ", 60, true);

    private static final List<Aim> BLOBBER_AIMS = List.of(
            ANY_WRITE,
            new Aim("/data/", 25, true),
            new Aim("/data/shards", 4, true),
            new Aim("^sync .*\\.db", 12, true),
            new Aim("transaction/put|/file/download|/challenge/new", 8, false));

    private static final List<Aim> CLIENT_AIMS = List.of(
            new Aim("connection/commit|connection/rollback", 8, false),
            new Aim("transaction/put", 2, false),
            new Aim("^(send|hear) ", 80, false));

    private final World world;
    private final Scheduler scheduler;
    private final Cluster cluster;
    private final List<Machine> clients;
    private final Harm harm;
    private final Map<Machine, Long> restingUntil = new HashMap<>();

    /** What ends each spell that is under way. */
    private final Set<Runnable> remedies = new LinkedHashSet<>();

    private long awayUntil;

    Faults(World world, Cluster cluster, List<Machine> clients, Harm harm) {
        this.world = world;
        this.scheduler = world.scheduler();
        this.cluster = cluster;
        this.clients = clients;
        this.harm = harm;
    }

    /** Returns when all is mended again. */
    void rage(Plan plan) {
        long end = scheduler.now() + plan.stormMillis();
        plan.kinds().stream()
                .filter(kind -> !kind.recurs())
                .forEach(kind -> after(world.random().nextLong(10_000, plan.stormMillis() / 2), () -> strike(kind)));
        List<Plan.Kind> recurring =
                plan.kinds().stream().filter(Plan.Kind::recurs).toList();
        cluster.network().degrade(plan.lost(), plan.repeated());
        while (scheduler.now() < Math.max(end, awayUntil)) {
            scheduler.sleep(world.secondsBetween(2, 14));
            strike(world.chance(0.3) || recurring.isEmpty() ? Plan.Kind.CRASH : world.anyOf(recurring));
        }
        while (!remedies.isEmpty()) {
            apply(remedies.iterator().next());
        }
        cluster.network().degrade(0, 0);
        harm.stopLying();
        world.trace().tell("the faults end");
    }

    private void strike(Plan.Kind kind) {
        switch (kind) {
            case CRASH -> crash();
            case CLIENT_CRASH -> crashClient();
            case FULL_DISK -> fillDisk();
            case PARTITION -> partition();
            case SKEW -> skewClock();
            case ROT -> harm.rot();
            case BLACKOUT -> blackOut();
            case LONG_FULL_DISK -> fillDiskForLong();
            case LONG_ABSENCE -> leaveForLong();
            case OLD_BACKUP -> restoreOldBackup();
            case EMPTIED_DISK -> harm.emptyDisk();
            case LYING_BLOBBER -> harm.lie(Role.BLOBBER);
            case LYING_VALIDATOR -> harm.lie(Role.VALIDATOR);
        }
    }

    private void crash() {
        Server server = world.chance(0.25)
                ? cluster.ledger()
                : world.anyOf(cluster.all(world.chance(0.8) ? Role.BLOBBER : Role.VALIDATOR));
        Machine machine = server.machine();
        Aim aim = server.member().role() == Role.BLOBBER ? world.anyOf(BLOBBER_AIMS) : ANY_WRITE;
        aimAt(machine, aim, act -> {
            boolean power = world.chance(0.65);
            world.trace().count(Count.CRASHES_BETWEEN_DISK_STEPS, aim.onDisk() ? 1 : 0);
            world.trace()
                    .tell(
                            power ? Count.POWER_CUTS : Count.KILLS,
                            (power ? "loses power" : "is killed") + " at: " + act);
            if (power) {
                machine.cutPower();
            } else {
                machine.kill();
            }
            spell(machine, world.secondsBetween(1, 15), () -> restart(machine));
        });
    }

    /** So that a process also has to start amid the trouble that its machine is in. */
    private void reboot(Machine machine) {
        if (machine.life().isAlive()) {
            world.trace().tell(Count.KILLS, machine.name() + " is killed");
            machine.kill();
            after(1000, machine::start);
        }
    }

    /** Now and then the power fails again while the node recovers. */
    private void restart(Machine machine) {
        machine.start();
        if (world.chance(0.15)) {
            machine.arm(ANY_WRITE.acts(), world.random().nextInt(1, 12), act -> {
                world.trace().tell(Count.POWER_CUTS, "loses power again at: " + act);
                machine.cutPower();
                spell(machine, 1000, machine::start);
            });
            after(5000, machine::disarm);
        }
    }

    private void crashClient() {
        Machine client = world.anyOf(clients);
        aimAt(client, world.anyOf(CLIENT_AIMS), act -> {
            if (world.chance(0.6)) {
                world.trace().tell(Count.CLIENT_CRASHES, "is killed at: " + act);
                client.kill();
                spell(client, world.secondsBetween(1, 10), client::start);
            } else {
                // For longer than its locks last.
                world.trace().tell(Count.CLIENT_STALLS, "stalls at: " + act);
                scheduler.sleep(world.secondsBetween(30, 70));
            }
        });
    }

    private void blackOut() {
        world.trace().tell(Count.BLACKOUTS, "every server loses power");
        for (Server server : cluster.servers()) {
            Machine machine = server.machine();
            if (machine.life().isAlive()) {
                machine.cutPower();
                after(world.secondsBetween(1, 15), machine::start);
            }
        }
    }

    /** It fills between two writes, so that the check for room has passed. Left a little, it refuses only data. */
    private void fillDisk() {
        Machine machine = (world.chance(0.2) ? cluster.ledger() : world.anyOf(cluster.all(Role.BLOBBER))).machine();
        aimAt(machine, ANY_WRITE, act -> {
            long free = world.anyOf(List.of(0L, 0L, 6000L, 8L << 20));
            world.trace().tell(Count.DISKS_FILLED, "has " + free + " bytes free at: " + act);
            machine.disk().leaveFree(free);
            spell(machine, world.secondsBetween(10, 60), () -> machine.disk().leaveFree(Disk.CAPACITY));
            if (world.chance(0.25)) {
                after(world.secondsBetween(0, 10), () -> reboot(machine));
            }
        });
    }

    /** For longer than a challenge may wait. The blobber is honest and reachable all the while, so it is not blamed. */
    private void fillDiskForLong() {
        Machine machine = world.anyOf(cluster.all(Role.BLOBBER)).machine();
        if (isFree(machine) && world.chance(0.5)) {
            long millis = world.secondsBetween(200, 260);
            awayUntil = Math.max(awayUntil, scheduler.now() + millis);
            world.trace().tell(Count.DISKS_FILLED, "the disk of " + machine.name() + " is full for " + millis + " ms");
            machine.disk().leaveFree(0);
            spell(machine, millis, () -> machine.disk().leaveFree(Disk.CAPACITY));
        }
    }

    private void partition() {
        Machine machine = world.anyOf(cluster.servers()).machine();
        if (isFree(machine)) {
            world.trace().count(Count.PARTITIONS, 1);
            cutOff(machine, world.chance(0.5) ? 1 : 0.5, world.secondsBetween(3, 20));
        }
    }

    /** For long enough that a blobber's slot moves. A ledger or a validator that is away must cost nobody anything. */
    private void leaveForLong() {
        Server server = world.chance(0.7)
                ? harm.suspect()
                : world.anyOf(List.of(cluster.ledger(), world.anyOf(cluster.all(Role.VALIDATOR))));
        Machine machine = server.machine();
        if (isFree(machine)) {
            long millis = world.secondsBetween(100, 220);
            awayUntil = Math.max(awayUntil, scheduler.now() + millis);
            if (server.member().role() == Role.BLOBBER) {
                server.blame();
            }
            world.trace().tell(Count.LONG_ABSENCES, machine.name() + " is away for " + millis + " ms");
            if (server != cluster.ledger() && world.chance(0.5)) {
                cutOff(machine, 1, millis);
            } else {
                machine.cutPower();
                spell(machine, millis, machine::start);
            }
        }
    }

    private void cutOff(Machine machine, double share, long millis) {
        List<String> others = Stream.concat(cluster.servers().stream().map(Server::machine), clients.stream())
                .filter(other -> other != machine && world.chance(share))
                .map(Machine::name)
                .toList();
        world.trace().tell(machine.name() + " is cut off for " + millis + " ms from " + (share < 1 ? others : "all"));
        others.forEach(other -> cluster.network().cut(machine.name(), other));
        spell(machine, millis, () -> others.forEach(other -> cluster.network().mend(machine.name(), other)));
    }

    /** Mostly within the five minutes that signatures allow, and sometimes by hours. It jumps back just as suddenly. */
    private void skewClock() {
        Machine machine = world.chance(0.2)
                ? world.anyOf(clients)
                : world.anyOf(cluster.servers()).machine();
        long most = world.chance(0.75) ? 140 : Duration.ofHours(30).toSeconds();
        Duration error = Duration.ofSeconds(world.random().nextLong(-most, most));
        world.trace().tell(Count.CLOCKS_SKEWED, "the clock of " + machine.name() + " is off by " + error);
        machine.clock().skew(error);
        if (isFree(machine) && world.chance(0.4)) {
            restingUntil.put(machine, scheduler.now() + REST_MILLIS);
            reboot(machine);
        }
        after(world.secondsBetween(20, 150), () -> {
            world.trace().tell("the clock of " + machine.name() + " is set right");
            machine.clock().skew(Duration.ZERO);
        });
    }

    private void restoreOldBackup() {
        Machine machine = harm.villain().machine();
        harm.backUp();
        after(world.secondsBetween(20, 120), () -> {
            if (machine.life().isAlive()) {
                machine.kill();
                harm.restoreBackup();
                after(world.secondsBetween(1, 10), machine::start);
            }
        });
    }

    private void aimAt(Machine machine, Aim aim, Consumer<String> effect) {
        if (isFree(machine)) {
            restingUntil.put(machine, scheduler.now() + FUSE_MILLIS + 1);
            AtomicBoolean fired = new AtomicBoolean();
            machine.arm(aim.acts(), world.random().nextInt(aim.within()) + 1, act -> {
                fired.set(true);
                effect.accept(act);
            });
            after(FUSE_MILLIS, () -> {
                if (!fired.get()) {
                    machine.disarm();
                }
            });
        }
    }

    private boolean isFree(Machine machine) {
        return scheduler.now() >= restingUntil.getOrDefault(machine, 0L);
    }

    private void spell(Machine machine, long millis, Runnable remedy) {
        restingUntil.put(machine, scheduler.now() + millis + REST_MILLIS);
        after(millis, remedy);
    }

    /** Or when the faults end, if that is sooner. */
    private void after(long millis, Runnable remedy) {
        Runnable once = remedy::run;
        remedies.add(once);
        scheduler.start(millis, () -> apply(once));
    }

    private void apply(Runnable remedy) {
        if (remedies.remove(remedy)) {
            remedy.run();
        }
    }
}
