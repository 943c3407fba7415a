package org.shardproof.client;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.evidence.Discovery;
import org.shardproof.client.objects.evidence.KnownAllocation;
import org.shardproof.client.objects.evidence.KnownAllocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.AuthTicket;

/**
 * Finds the allocation that a recode has put in another's place. After several recodes it is the newest.
 *
 * @param ticket null for the owner
 * @param records opens an allocation of the owner as it is, with or without the ledger
 */
record Successors(AllocationAccess access, @Nullable AuthTicket ticket, Function<AllocationId, ObjectTree> records) {
    static boolean isUnfinished(ObjectTree objects) {
        return objects.read(tree -> tree.protection()
                .succession()
                .isUnfinished(tree.allocation().lineage(), tree.allocation().version()));
    }

    /** Empty if the allocation is the one to use. Throws if it is an unfinished copy, or its successor is in doubt. */
    Optional<AllocationId> namedBy(ObjectTree objects) {
        String name = "allocation " + objects.allocation().id().shortForm();
        ShardproofException.require(
                !isUnfinished(objects),
                ErrorCode.INVALID_OPERATION,
                name + " is the unfinished copy of a recode; 'shardproof allocation recode' finishes it");
        AllocationId named = objects.read(VerifiedTree::protection).succession().successor();
        try {
            return named == null
                    ? Optional.empty()
                    : newest(named, objects.source().hasLedger())
                            .or(() -> Optional.of(named).filter(this::isFinished));
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.ALLOCATION_EXPIRED) {
                String doubt =
                        name + " may have been recoded, and its successor cannot be read (" + e.getMessage() + ")";
                ShardproofException.require(
                        access.surroundings().allowsStale(),
                        e.code(),
                        doubt + "; add --allow-stale to read it as it was");
                access.notice("Warning: " + doubt + ".");
            }
            return Optional.empty();
        }
    }

    /** Its records are gone, so the requests of the owner's other allocations have to tell. */
    Optional<AllocationId> ofEnded(AllocationId id) {
        return newest(id, true);
    }

    /** For an allocation that could not be opened. Whatever fails here is added to that failure. */
    Optional<AllocationId> afterFailure(AllocationId id, ShardproofException failure, boolean mayLackLedger) {
        boolean gone = failure.code() == ErrorCode.NOT_FOUND || failure.code() == ErrorCode.ALLOCATION_EXPIRED;
        try {
            if (ticket != null) {
                return gone || failure.code() == ErrorCode.INVALID_AUTHTICKET ? ofHolder(id, ticket) : Optional.empty();
            }
            return !access.isPinned() && (gone || mayLackLedger) ? newest(id, gone) : Optional.empty();
        } catch (ShardproofException e) {
            failure.addSuppressed(e);
            return Optional.empty();
        }
    }

    /** The newest that is finished, of those that come from {@code id}. */
    private Optional<AllocationId> newest(AllocationId id, boolean askLedger) {
        String ownerId = access.clients().wallet().id();
        Stream<AllocationId> later = askLedger
                ? newestFirst(owned(ownerId)).stream()
                        .filter(one ->
                                !one.finalized() && one.lineage().earlier().contains(id))
                        .map(Allocation::id)
                : newestFirst(discovered(ownerId)).stream()
                        .filter(known -> known.earlier().contains(id))
                        .map(KnownAllocation::id);
        return later.filter(this::isFinished).findFirst();
    }

    /** One that lets the holder in, or else the one in use, whose refusal is the one that counts. */
    private Optional<AllocationId> ofHolder(AllocationId id, AuthTicket held) {
        List<Allocation> inUse =
                owned(held.ownerId()).stream().filter(Allocation::isInUse).toList();
        return newestFirst(inUse).stream()
                .filter(one -> one.lineage().earlier().contains(id))
                .filter(one -> inUse.stream()
                                .noneMatch(
                                        other -> other.id().equals(one.lineage().parent()))
                        || admits(one.id(), held))
                .map(Allocation::id)
                .findFirst();
    }

    private boolean isFinished(AllocationId id) {
        return !isUnfinished(records.apply(id));
    }

    private List<Allocation> owned(String ownerId) {
        return access.clients().ledger().allocations(ownerId);
    }

    private boolean admits(AllocationId id, AuthTicket held) {
        try {
            access.clients().ledger().allocation(id, held.encoded());
            return true;
        } catch (ShardproofException e) {
            return false;
        }
    }

    /** Another machine may have recoded an allocation since this one last heard from the ledger, so the blobbers are asked. */
    private List<KnownAllocation> discovered(String ownerId) {
        KnownAllocations memory = access.surroundings().memory();
        List<String> urls = memory.ownedBy(ownerId).stream()
                .flatMap(known -> known.blobbers().stream())
                .map(PieceChallenge.Party::url)
                .toList();
        Discovery.from(urls, ownerId, access.clients()).stream()
                .filter(evidence -> evidence.terms().replaces() != null
                        && (evidence.isEndorsed()
                                || evidence.ledger()
                                        .equals(access.clients().ledger().key()))
                        && memory.find(evidence.allocationId()).isEmpty())
                .forEach(memory::remember);
        return memory.ownedBy(ownerId);
    }

    static <T> List<T> newestFirst(List<T> oldestFirst) {
        List<T> reversed = new ArrayList<>(oldestFirst);
        Collections.reverse(reversed);
        return reversed;
    }
}
