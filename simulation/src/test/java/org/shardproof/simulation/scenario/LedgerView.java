package org.shardproof.simulation.scenario;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.Ledger;
import org.shardproof.simulation.ambient.Databases;
import org.shardproof.simulation.cluster.Machine;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** What the ledger's database holds, read from outside the network after each step in which it has committed. */
final class LedgerView {
    /** {@code hashes} has the SHA-256 of each file's plaintext, by path. */
    record Snapshot(
            long round,
            List<BookPage.Line> books,
            Allocation allocation,
            List<ObjectRecord> files,
            Map<RemotePath, String> hashes) {
        /** Those that have shards. */
        List<ObjectRecord> filesWithData() {
            return files.stream().filter(file -> file.size() > 0).toList();
        }
    }

    private final Scheduler scheduler;
    private final Server server;
    private final Keyring keyring;
    private Snapshot latest;
    private long seenCommits = -1;
    private @Nullable Life seenLife;

    LedgerView(Scheduler scheduler, Server server, Allocation allocation) {
        this.scheduler = scheduler;
        this.server = server;
        this.keyring = Keyring.ofOwner(Member.OWNER, allocation.id());
        this.latest = new Snapshot(0, List.of(), allocation, List.of(), Map.of());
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
        } else if (books.round() == latest.round() && books.entries().equals(latest.books())) {
            return latest;
        }
        Allocation allocation = ledger.allocation(latest.allocation().id());
        if (allocation.version().equals(latest.allocation().version())) {
            return new Snapshot(books.round(), books.entries(), allocation, latest.files(), latest.hashes());
        }
        List<ObjectRecord> files =
                ledger.objects(allocation.id(), Hash.NONE, "").objects();
        return new Snapshot(
                books.round(),
                books.entries(),
                allocation,
                files,
                files.stream()
                        .collect(Collectors.toMap(
                                ObjectRecord::path,
                                file -> keyring.open(file).hash().hex())));
    }
}
