package org.shardproof.simulation.scenario;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.Chance;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.network.Network;

/** One of the owner's computers. It writes its own few paths through the SDK, reads anybody's, and checks what it is given. */
final class Client {
    private static final Set<String> NOTHING = Set.of(Expected.ABSENT);
    private static final List<String> NAMES = List.of("a", "b", "deep/c", "deep/er/d");

    private final World world;
    private final Expected expected;
    private final Machine machine;
    private final Transport transport;
    private final AllocationId allocationId;

    /** A rollback undoes the latest commit whoever made it, so only a sole writer can know what to expect of one. */
    private final boolean alone;

    private final boolean volume;
    private Optional<Runnable> unfinishedPut = Optional.empty();
    private PublicKey ledgerKey = Member.LEDGER.wallet().publicKey();
    private Storage storage;
    private boolean working = true;
    private boolean idle;

    Client(World world, Network network, Expected expected, String name, Allocation allocation, boolean alone) {
        this.world = world;
        this.expected = expected;
        this.machine = new Machine(world, name, Disk.Image.BLANK, this::work);
        this.transport = machine.through(network);
        this.allocationId = allocation.id();
        this.volume = allocation.isEncrypted();
        this.alone = alone;
    }

    Machine machine() {
        return machine;
    }

    /** It ends what it is doing first. */
    void stop() {
        working = false;
    }

    /** One put after another, until it is stopped again. */
    void writeSteadily() {
        working = true;
        idle = false;
        world.scheduler().start(machine.life(), 0, () -> {
            while (working) {
                if (!putSomething()) {
                    world.scheduler().sleep(Pace.ROUND_MILLIS);
                } else if (volume && world.chance(0.1)) {
                    prune(true);
                }
            }
            idle = true;
        });
    }

    boolean isIdle() {
        return idle && machine.life().isAlive();
    }

    /** Returns whether it was acknowledged. */
    boolean putSomething() {
        return put(ownPath(), newFile());
    }

    /** The same, at a path that no other put has. */
    boolean putNewFile() {
        return put(ownPath("new-" + expected.paths().size()), newFile());
    }

    /** Returns whether it got the whole file, or was rightly told that there is none. */
    boolean get(String path) {
        return read(path, 0, Long.MAX_VALUE, out -> {
            Path copy = machine.path("copy-" + Chance.randomUUID());
            storage.get(path, copy, Progress.NONE);
            try {
                out.writeBytes(Files.readAllBytes(copy));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** As {@code connect --new-ledger} does. A call that is under way goes on with the old key. */
    void pointAt(PublicKey newLedger) {
        ledgerKey = newLedger;
        if (machine.life().isAlive()) {
            // The SDK's threads belong to the process that makes it.
            world.scheduler().start(machine.life(), 0, this::connect);
        }
    }

    private void connect() {
        storage = Reflection.create(
                        Shardproof.class, Member.clients(Member.OWNER, transport, machine.clock(), ledgerKey))
                .open(allocationId.hex());
    }

    private void work() {
        connect();
        while (working) {
            int lot = world.random().nextInt(100);
            if (unfinishedPut.isPresent() && world.chance(0.5)) {
                unfinishedPut.get().run();
            } else if (lot < 35 || expected.paths().size() < 2) {
                putAndPerhapsUndo();
            } else if (volume && world.chance(0.45)) {
                useHistory();
            } else if (lot < 55 && !onlyAdds()) {
                edit();
            } else if (lot < 70) {
                get(anyPath());
            } else {
                readRange(anyPath());
            }
            readAllButFirstByte();
            world.scheduler().sleep(world.secondsBetween(1, alone ? 14 : 28));
        }
        idle = true;
    }

    private void putAndPerhapsUndo() {
        String path = ownPath();
        Set<String> before = expected.at(path);
        if (put(path, newFile()) && alone && !onlyAdds() && world.chance(0.25)) {
            world.scheduler().sleep(world.secondsBetween(0, 20));
            if (write("rollback of " + path, Map.of(path, before), storage::rollback)) {
                world.trace().count(Count.ROLLBACKS, 1);
            }
        }
    }

    private boolean put(String path, Path local) {
        String hash;
        try {
            hash = expected.remember(Files.readAllBytes(local));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        unfinishedPut = Optional.of(() -> put(path, local));
        boolean stored = write("put of " + hash.substring(0, 8) + " at " + path, Map.of(path, Set.of(hash)), () -> {
            long version = storage.put(local, path, Progress.NONE).version();
            if (version > 0) {
                expected.addToHistory(new Expected.Put(version, path, hash));
            }
        });
        unfinishedPut = unfinishedPut.filter(again -> !stored);
        return stored;
    }

    private void useHistory() {
        if (expected.recentPuts().isEmpty() || world.chance(0.45)) {
            prune(world.chance(0.7));
            return;
        }
        Expected.Put put = world.anyOf(expected.recentPuts());
        if (!put.path().startsWith(ownPath("")) || world.chance(0.5)) {
            readEarlier(put);
        } else if (write(
                "restore of " + put.path() + " at " + put.version(),
                Map.of(put.path(), Set.of(put.hash())),
                () -> storage.history().restore(put.path(), Long.toString(put.version())))) {
            world.trace().count(Count.RESTORES, 1);
        }
    }

    /** Returns whether it ran to its end. */
    boolean prune(boolean all) {
        if (all) {
            expected.giveUpHistory();
        }
        return write(all ? "prune of all history" : "prune", Map.of(), () -> {
            History.Pruned pruned = all
                    ? storage.history().prune(Duration.ZERO)
                    : storage.history().prune();
            world.trace().count(Count.PRUNES_THAT_FREED, pruned.freed() > 0 ? 1 : 0);
        });
    }

    private void readEarlier(Expected.Put put) {
        String what = put.path() + " of version " + put.version();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            storage.at(Long.toString(put.version())).read(put.path(), 0, Long.MAX_VALUE, out);
        } catch (ShardproofException e) {
            world.scheduler().requireAlive();
            Violation.require(
                    !saysAbsent(e)
                            || (expected.mayHavePruned() && e.getMessage().contains("pruned")),
                    Violation.Promise.NO_WRITE_IS_LOST,
                    () -> what + " is said not to exist: " + e.getMessage());
            world.trace().tell(Count.READS_FAILED, "cannot read " + what + ": " + e.getMessage());
            return;
        }
        Violation.require(
                Arrays.equals(out.toByteArray(), expected.contentOf(put)),
                Violation.Promise.NO_WRONG_BYTES,
                () -> what + " is not what was put");
        world.trace().count(Count.EARLIER_VERSIONS_READ, 1);
    }

    private void edit() {
        Map<Boolean, List<String>> used = NAMES.stream()
                .map(this::ownPath)
                .collect(Collectors.partitioningBy(path -> !expected.at(path).equals(NOTHING)));
        if (used.get(true).isEmpty()) {
            putSomething();
            return;
        }
        String from = world.anyOf(used.get(true));
        if (used.get(false).isEmpty() || world.chance(0.3)) {
            write("removal of " + from, Map.of(from, NOTHING), () -> storage.remove(from));
            return;
        }
        String to = world.anyOf(used.get(false));
        Set<String> content = new TreeSet<>(expected.at(from));
        content.remove(Expected.ABSENT);
        if (world.chance(0.4)) {
            write("move of " + from + " to " + to, Map.of(from, NOTHING, to, content), () -> storage.move(from, to));
        } else {
            write("copy of " + from + " to " + to, Map.of(to, content), () -> storage.copy(from, to));
        }
    }

    private boolean write(String what, Map<String, Set<String>> effect, Runnable call) {
        world.trace().tell("begins the " + what);
        expected.attempt(effect);
        try {
            call.run();
        } catch (ShardproofException e) {
            world.scheduler().requireAlive();
            world.trace().tell(Count.WRITES_FAILED, "fails the " + what + ": " + e.getMessage());
            return false;
        }
        world.scheduler().requireAlive();
        expected.acknowledge(effect);
        world.trace().tell(Count.WRITES_ACKNOWLEDGED, "is acknowledged the " + what);
        return true;
    }

    /** A whole file is checked against its hash too, so only a part shows whether each block is checked. */
    private void readAllButFirstByte() {
        String path = anyPath();
        read(path, 1, Integer.MAX_VALUE, out -> storage.read(path, 1, Integer.MAX_VALUE, out));
    }

    private void readRange(String path) {
        int offset = world.chance(0.6) ? 0 : world.random().nextInt(world.chance(0.5) ? 500 : 150_000);
        long length = world.chance(0.6) ? Integer.MAX_VALUE : world.random().nextInt(1, 100_000);
        read(path, offset, length, out -> storage.read(path, offset, length, out));
    }

    /** A read that fails may have handed over some bytes, and those must be right too. */
    private boolean read(String path, int offset, long length, Consumer<ByteArrayOutputStream> call) {
        Expected.Reading reading = expected.beginReading(path);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Optional<ShardproofException> failure = Optional.empty();
        try {
            call.accept(out);
        } catch (ShardproofException e) {
            failure = Optional.of(e);
        }
        world.scheduler().requireAlive();
        boolean whole = failure.isEmpty();
        byte[] got = out.toByteArray();
        Violation.require(
                (!whole && got.length == 0)
                        || expected.contentsFor(reading).stream()
                                .anyMatch(content -> offset + got.length <= content.length
                                        && (!whole || got.length == Math.min(length, content.length - offset))
                                        && Arrays.equals(got, 0, got.length, content, offset, offset + got.length)),
                Violation.Promise.NO_WRONG_BYTES,
                () -> path + " gave " + got.length + " bytes from " + offset + " that are of none of "
                        + reading.hashes());
        boolean absent = failure.filter(Client::saysAbsent).isPresent();
        Violation.require(
                !absent || reading.hashes().contains(Expected.ABSENT),
                Violation.Promise.NO_WRITE_IS_LOST,
                () -> path + " is said not to exist");
        if (whole) {
            world.trace().count(Count.READS_VERIFIED, 1);
        } else if (!absent && failure.get().code() != ErrorCode.INVALID_PARAMETERS) {
            world.trace()
                    .tell(
                            Count.READS_FAILED,
                            "cannot read " + path + ": " + failure.get().getMessage());
        }
        return whole || absent;
    }

    /** A process that has just started knows no blobber to turn to, while a new ledger has yet to adopt the allocation. */
    private static boolean saysAbsent(ShardproofException failure) {
        return failure.code() == ErrorCode.NOT_FOUND && !"the ledger: no such allocation".equals(failure.getMessage());
    }

    /** Mostly small, sometimes of several blocks a shard, and now and then empty. */
    private Path newFile() {
        int size = world.chance(0.12)
                ? world.random().nextInt(130_000, 280_000)
                : world.random().nextInt(1, 4000);
        byte[] content = new byte[world.chance(0.03) ? 0 : size];
        world.random().split().nextBytes(content);
        try {
            return Files.write(machine.path("file-" + Chance.randomUUID()), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String anyPath() {
        return world.anyOf(List.copyOf(expected.paths()));
    }

    private String ownPath() {
        return ownPath(world.anyOf(NAMES) + (onlyAdds() ? "-" + expected.paths().size() : ""));
    }

    /** In a protected plain allocation nothing can be replaced. */
    private boolean onlyAdds() {
        return expected.isProtected() && !volume;
    }

    private String ownPath(String name) {
        return "/" + machine.name() + "/" + name;
    }
}
