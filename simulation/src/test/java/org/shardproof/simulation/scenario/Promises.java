package org.shardproof.simulation.scenario;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.books.Books;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Server;

/** What must hold after every step. The promise about wrong bytes is checked where bytes are returned, by each {@link Client}. */
final class Promises {
    private final World world;
    private final Cluster cluster;
    private final LedgerView ledger;
    private final Census census;
    private final Expected expected;
    private final Set<Server> slashed = new HashSet<>();
    private final Map<BookPage.Line, long[]> pools = new HashMap<>();
    private final NavigableMap<Long, LedgerView.Snapshot> byVersion = new TreeMap<>();
    private final VolumeAudit volume;
    private Map<RemotePath, String> hashes = Map.of();
    private LedgerView.Snapshot checked;
    private long counted = -1;
    private int replacements;

    Promises(World world, Cluster cluster, LedgerView ledger, Census census, Expected expected) {
        this.world = world;
        this.cluster = cluster;
        this.ledger = ledger;
        this.census = census;
        this.expected = expected;
        this.checked = ledger.latest();
        this.volume = new VolumeAudit(census, checked.allocation().id());
    }

    void check() {
        if (!ledger.refresh()) {
            // A commit that the ledger has not shown yet retires nothing, so the files last seen are still owed.
            checkShards(false);
            return;
        }
        LedgerView.Snapshot now = ledger.latest();
        checkShards(now.files() != checked.files());
        if (now.files() != checked.files()) {
            hashes = now.allocation().isEncrypted() ? volume.check(now) : plainHashes(now);
        }
        checkRecords();
        if (expected.isProtected() && now != checked) {
            checkProtected(now);
        }
        if (now != checked) {
            boolean replaced = replacements != cluster.ledger().replacements();
            replacements = cluster.ledger().replacements();
            Violation.require(
                    replaced || now.round() >= checked.round(),
                    Violation.Promise.NO_WRITE_IS_LOST,
                    () -> "the ledger has gone back from round " + checked.round() + " to " + now.round());
            checkCredits(now);
            tellOfSlots(now);
            world.trace().count(Count.ROUNDS, replaced || checked.round() == 0 ? 0 : now.round() - checked.round());
        }
        checked = now;
    }

    /** A new ledger may adopt an earlier version than the lost one had. {@link #checkRecords} sees that no later one was acknowledged. */
    private void checkProtected(LedgerView.Snapshot now) {
        long number = now.allocation().version().number();
        if (replacements != cluster.ledger().replacements()) {
            byVersion.tailMap(number, false).clear();
        }
        LedgerView.Snapshot before =
                byVersion.isEmpty() ? now : byVersion.lastEntry().getValue();
        Violation.require(
                now.allocation().isInUse()
                        && now.files().containsAll(before.files())
                        && now.versions().containsAll(before.versions()),
                Violation.Promise.NOTHING_PROTECTED_GOES,
                () -> "version " + number + " is cancelled, or lacks an object that was there");
        byVersion.put(number, now);
    }

    private static Map<RemotePath, String> plainHashes(LedgerView.Snapshot now) {
        Keyring keyring = Keyring.ofOwner(Member.OWNER, now.allocation().id());
        return now.files().stream()
                .collect(Collectors.toMap(
                        ObjectRecord::path, file -> keyring.open(file).hash().hex()));
    }

    private void checkRecords() {
        for (String path : expected.paths()) {
            String recorded = hashes.getOrDefault(new RemotePath(path), Expected.ABSENT);
            Violation.require(
                    expected.at(path).contains(recorded),
                    Violation.Promise.NO_WRITE_IS_LOST,
                    () -> "the ledger has " + recorded + " at " + path + ", not one of " + expected.at(path));
        }
    }

    /** Faults leave each file d slots, so fewer is the product's doing. While no shard is harmed, it owes d+1. */
    private void checkShards(boolean filesChanged) {
        if (!filesChanged && counted == census.changes()) {
            return;
        }
        counted = census.changes();
        boolean unharmed = cluster.all(Role.BLOBBER).stream().noneMatch(Server::isAtFault);
        int owed = census.layout().data() + (unharmed ? 1 : 0);
        for (ObjectRecord file : ledger.latest().filesWithData()) {
            long slots = census.slotsOf(file, Set.of());
            Violation.require(
                    slots >= owed,
                    Violation.Promise.NO_WRITE_IS_LOST,
                    () -> slots + " slots of " + file.path() + " would survive a power cut, not " + owed);
        }
    }

    private void checkCredits(LedgerView.Snapshot now) {
        Map<String, String> entries =
                now.books().stream().collect(Collectors.toMap(BookPage.Line::key, BookPage.Line::json));
        Books books = new Books(key -> Optional.ofNullable(entries.get(key)), now.round(), 0);
        java.util.LongSummaryStatistics held = now.books().stream()
                .flatMapToLong(line -> LongStream.of(
                        pools.computeIfAbsent(line, entry -> entry.pools().toArray())))
                .summaryStatistics();
        Violation.require(
                held.getMin() >= 0 && held.getSum() == books.settings().issued(),
                Violation.Promise.CREDITS_ARE_CONSERVED,
                () -> "the pools hold " + held + ", and " + books.settings().issued() + " coins were issued");
        for (Server server : cluster.servers().subList(1, cluster.servers().size())) {
            // A new ledger may not know the node yet.
            long taken = ShardproofException.ifFound(
                            () -> books.provider(server.member().id()).slashed())
                    .orElse(0L);
            if (taken > 0 && slashed.add(server)) {
                String slash = server.member().name() + " is slashed " + taken + " coins in round " + now.round();
                Violation.require(
                        server.isAtFault(),
                        Violation.Promise.NO_HONEST_NODE_IS_SLASHED,
                        () -> slash + "; its record: "
                                + ledger.ask(node -> node.events(server.member().id())));
                world.trace().tell(server.liar().hasLied() ? Count.LIARS_SLASHED : Count.FAULTY_NODES_SLASHED, slash);
            }
        }
    }

    private void tellOfSlots(LedgerView.Snapshot now) {
        if (!slots(now).equals(slots(checked))) {
            world.trace().tell("in round " + now.round() + " the slots are " + slots(now));
        }
    }

    private static List<String> slots(LedgerView.Snapshot snapshot) {
        return snapshot.allocation().blobberDetails().stream()
                .map(slot ->
                        slot.name() + " " + slot.state().wire() + (slot.gaps().isEmpty() ? "" : " with gaps"))
                .toList();
    }
}
