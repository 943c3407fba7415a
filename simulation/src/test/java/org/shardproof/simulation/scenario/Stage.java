package org.shardproof.simulation.scenario;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.time.Scheduler;

/** A network without faults and one allocation, for a script. The promises are checked after each step. */
final class Stage {
    final World world;
    final Scheduler scheduler;
    final Cluster cluster;
    final LedgerView ledger;
    final Census census;
    final Storage storage;
    private final Machine desk;
    private final AtomicInteger files = new AtomicInteger();

    Stage(World world, Cluster cluster, Layout layout) {
        this.world = world;
        this.scheduler = world.scheduler();
        this.cluster = cluster;
        scheduler.await(cluster::isUp, Scheduler.FOREVER);
        Allocation allocation = Json.parse(
                Member.clients(Member.OWNER, cluster.network(), scheduler.life().clock())
                        .ledger()
                        .execute(Input.NewAllocation.of(layout, 1L << 30, List.of(), true)),
                Allocation.class);
        this.ledger = new LedgerView(scheduler, cluster.ledger(), allocation);
        this.census = new Census(cluster.all(Role.BLOBBER), allocation);
        this.desk = new Machine(world, "desk", Disk.Image.BLANK, () -> {});
        desk.start();
        scheduler.afterEachStep(new Promises(world, cluster, ledger, census, new Expected(false))::check);
        this.storage = through(network -> network);
    }

    /** The owner's SDK, on a line with some fault of its own. */
    Storage through(UnaryOperator<Transport> line) {
        return Reflection.create(
                        Shardproof.class, Member.clients(Member.OWNER, line.apply(cluster.network()), desk.clock()))
                .open(allocation().id().hex());
    }

    Allocation allocation() {
        return ledger.latest().allocation();
    }

    Server holderOf(int slot) {
        return cluster.withId(allocation().slot(slot).blobberId());
    }

    static boolean goesTo(Transport.Exchange exchange, Server server) {
        return exchange.uri().getHost().equals(server.member().name());
    }

    static boolean calls(Transport.Exchange exchange, String route) {
        return exchange.uri().getPath().contains(route);
    }

    /** A new folder with that many files, no two of whose shards are alike. */
    Path folder(int count) {
        try {
            Path folder = Files.createDirectories(desk.path("folder-" + files.incrementAndGet()));
            for (int file = 0; file < count; file++) {
                Files.writeString(folder.resolve("f" + file), (files.incrementAndGet() + " ").repeat(9));
            }
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Storage.Stored put(Storage through, String path) {
        return through.put(folder(1).resolve("f0"), path, Progress.NONE);
    }

    /** Runs the script while another client writes without a pause. A put that fails ends the run. Returns their number. */
    int whileWriting(Runnable script) {
        Storage writer = through(network -> network);
        AtomicInteger puts = new AtomicInteger();
        boolean[] wanted = {true, true};
        scheduler.start(0, () -> {
            while (wanted[0]) {
                put(writer, "/steady/" + puts.getAndIncrement() % 3);
            }
            wanted[1] = false;
        });
        script.run();
        wanted[0] = false;
        scheduler.await(() -> !wanted[1], Scheduler.FOREVER);
        return puts.get();
    }

    void within(Duration time, String what, BooleanSupplier done) {
        scheduler.await(done, time.toMillis());
        if (!done.getAsBoolean()) {
            throw new AssertionError("after " + time + " it is not so that " + what);
        }
    }

    void healsWithin(Duration time) {
        within(
                time,
                "every slot is whole",
                () -> census.flaws(ledger.latest(), cluster).findAny().isEmpty());
    }

    Duration time(Runnable work) {
        long start = scheduler.now();
        work.run();
        return Duration.ofMillis(scheduler.now() - start);
    }
}
