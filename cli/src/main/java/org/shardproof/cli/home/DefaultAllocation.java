package org.shardproof.cli.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.TextFiles;
import org.shardproof.core.ledger.allocation.Allocation;

/** The allocation that a wallet's commands act on in this home. It is the oldest at first, and changes by itself only to follow a recode. */
public record DefaultAllocation(Home home, String walletId) {
    public Optional<AllocationId> read() {
        if (!Files.exists(file())) {
            return Optional.empty();
        }
        AllocationId id = new AllocationId(TextFiles.read(file()).strip());
        ShardproofException.require(
                id.isWellFormed(),
                ErrorCode.INVALID_PARAMETERS,
                file() + " does not hold an allocation's id; set one with 'shardproof allocation default ID'");
        return Optional.of(id);
    }

    /** {@code owned} are the wallet's allocations, oldest first. {@code current} gives the id that one has after its recodes. */
    public Allocation choose(List<Allocation> owned, Shardproof owner, UnaryOperator<AllocationId> current) {
        Optional<AllocationId> before = read();
        AllocationId id = current.apply(before.orElseGet(() -> first(owned, owner)));
        String subject = "your default allocation, " + id.shortForm() + ", ";
        String advice = "choose another with 'shardproof allocation default ID'";
        Allocation found = owned.stream()
                .filter(allocation -> allocation.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        subject
                                + "is not known to the ledger; if the ledger was lost or restored, 'shardproof status' says"
                                + " what it waits for, and otherwise " + advice));
        ShardproofException.require(!found.finalized(), ErrorCode.NOT_FOUND, subject + "has ended; " + advice);
        try {
            // One that is cancelled serves only until the wallet has another.
            if (found.isInUse() && !before.equals(Optional.of(id))) {
                set(id);
            }
        } catch (ShardproofException e) {
            // Files can still be read from a home that is full or read-only, and a later command stores it.
        }
        return found;
    }

    public void set(AllocationId id) {
        try {
            DurableFiles.write(file(), (id.hex() + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw ShardproofException.io("write " + file(), e);
        }
    }

    /** For an owner who has ended that allocation. */
    public void forget(AllocationId id) {
        try {
            if (read().filter(id::equals).isPresent()) {
                Files.delete(file());
            }
        } catch (IOException e) {
            throw ShardproofException.io("delete " + file(), e);
        }
    }

    /** Among those that come from one allocation, only their records tell which has the files. */
    private static AllocationId first(List<Allocation> owned, Shardproof owner) {
        if (owned.stream()
                .anyMatch(one -> one.isInUse() && !one.lineage().earlier().isEmpty())) {
            List<Storage> inUse = owner.allocations();
            if (!inUse.isEmpty()) {
                return new AllocationId(inUse.get(0).id());
            }
        }
        return Allocation.oldestFirst(owned).stream()
                .filter(found -> found.isRecorded() && !found.finalized())
                .min(Comparator.comparing(found -> !found.isInUse()))
                .map(Allocation::id)
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "this wallet has no allocation; make one with 'shardproof allocation create --size 100GiB',"
                                + " or read another's share with --ticket-file"));
    }

    private Path file() {
        return home.defaultAllocationFile(walletId);
    }
}
