package org.shardproof.simulation.scenario;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.Ledger;
import org.shardproof.simulation.ambient.Databases;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** What the ledger's database holds, read from outside the network after each step in which it has committed. */
final class LedgerView {
    /** {@code files} are the objects, and {@code versions} the names of a volume's versions, in order. */
    record Snapshot(
            long round,
            List<BookPage.Line> books,
            Allocation allocation,
            List<ObjectRecord> files,
            List<VersionName> versions) {
        /** Those that have shards. */
        List<ObjectRecord> filesWithData() {
            return files.stream().filter(file -> file.size() > 0).toList();
        }
    }

    private final Scheduler scheduler;
    private final Server server;
    private Snapshot latest;
    private long seenCommits = -1;
    private @Nullable Life seenLife;

    LedgerView(Scheduler scheduler, Server server, Allocation allocation) {
        this.scheduler = scheduler;
        this.server = server;
        this.latest = new Snapshot(0, List.of(), allocation, List.of(), List.of());
    }

    Snapshot latest() {
        return latest;
    }

    /** Returns whether {@link #latest} is current, which it cannot be while the ledger is down or its database is busy. */
    boolean refresh() {
        Machine machine = server.machine();
        if (server.node().isEmpty()) {
            return false;
        } else if (seenCommits == Databases.commitsOf(machine.life()) && seenLife == machine.life()) {
            return true;
        }
        try {
            latest = ask(this::read);
        } catch (Scheduler.Busy | Life.Ended | ShardproofException e) {
            return false;
        } catch (RuntimeException e) {
            if (machine.life().isAlive()) {
                throw e;
            }
            return false;
        }
        seenCommits = Databases.commitsOf(machine.life());
        seenLife = machine.life();
        return true;
    }

    <T> T ask(Function<Ledger, T> question) {
        return scheduler.as(
                server.machine().life(),
                () -> question.apply((Ledger) server.node().orElseThrow()));
    }

    private Snapshot read(Ledger ledger) {
        BookPage books = ledger.chain().log().books(0, "");
        if (!books.next().isEmpty()) {
            throw new AssertionError("the books no longer fit on one page");
        }
        AllocationId id = latest.allocation().id();
        // A commit comes between rounds, and leaves the books alone.
        if (books.round() == latest.round()
                && books.entries().equals(latest.books())
                && ledger.versions(id, Long.MAX_VALUE, server.member().id()).number()
                        == latest.allocation().version().number()) {
            return latest;
        }
        Allocation allocation = ledger.allocation(id);
        if (allocation.version().equals(latest.allocation().version())) {
            return new Snapshot(books.round(), books.entries(), allocation, latest.files(), latest.versions());
        }
        Stream<ObjectRecord> below = list(ledger, ObjectNames.VERSIONS.lookupHash(allocation.id())).stream();
        for (int depth = 0; depth < 2; depth++) {
            below = below.flatMap(directory -> list(ledger, directory.path().lookupHash(allocation.id())).stream());
        }
        List<VersionName> versions = below.map(
                        name -> VersionName.parse(name.path().name()))
                .sorted(VersionName.IN_ORDER)
                .toList();
        return new Snapshot(books.round(), books.entries(), allocation, list(ledger, Hash.NONE), versions);
    }

    /** What a directory holds, or without one every file. */
    private List<ObjectRecord> list(Ledger ledger, Hash directory) {
        List<ObjectRecord> records = new ArrayList<>();
        String after = "";
        do {
            Replies.ObjectPage page = ledger.objects(latest.allocation().id(), directory, after);
            records.addAll(page.objects());
            after = page.next();
        } while (!after.isEmpty());
        return records;
    }
}
