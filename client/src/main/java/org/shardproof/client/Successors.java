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
import org.shardproof.client.objects.evidence.Remains;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.Succession;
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
        AllocationId named = successionOf(objects).successor();
        if (named == null) {
            return objects.source().hasLedger() && access.mayHaveUnnamedSuccessor(objects.allocation())
                    ? unnamed(objects)
                    : Optional.empty();
        }
        try {
            return newest(named, objects.source().hasLedger())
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
            if (access.isPinned() || !(gone || mayLackLedger)) {
                return Optional.empty();
            }
            return gone ? newest(id, true) : ofUnreadable(id);
        } catch (ShardproofException e) {
            failure.addSuppressed(e);
            return Optional.empty();
        }
    }

    /** A ledger that is restored from before a recode never hears of the mark, if the blobbers have deleted the original by then. */
    private Optional<AllocationId> unnamed(ObjectTree objects) {
        Allocation original = objects.allocation();
        Optional<AllocationId> later;
        try {
            later = newest(original.id(), true, successionOf(objects).resumed());
        } catch (ShardproofException e) {
            // A read must not come to need the ledger, and one that the blobbers have deleted fails by itself.
            return Optional.empty();
        }
        if (later.isEmpty()) {
            access.noteNoSuccessor(original);
            return later;
        }
        Remains remains =
                Remains.of(original.id(), original.parties(), original.version().position(), access.clients());
        ShardproofException.require(
                remains != Remains.UNKNOWN,
                ErrorCode.TOO_FEW_BLOBBERS,
                "allocation " + original.id().shortForm()
                        + " was recoded, and too few of its blobbers answer to tell whether it was"
                        + " resumed since; to use the recoded one, run 'shardproof allocation default " + later.get()
                        + "'");
        return later.filter(any -> remains == Remains.NONE);
    }

    /** It may have been resumed, so it leads on only if its blobbers say that they have deleted it. */
    private Optional<AllocationId> ofUnreadable(AllocationId id) {
        Allocation recorded;
        try {
            recorded = access.clients().ledger().allocation(id);
        } catch (ShardproofException e) {
            return newest(id, false)
                    .filter(any -> access.surroundings()
                            .memory()
                            .find(id)
                            .map(known -> Remains.of(id, known.blobbers(), null, access.clients()) == Remains.NONE)
                            .orElse(true));
        }
        return recorded.finalized()
                ? ofEnded(id)
                : namedBy(access.openAsItIs(recorded).objects());
    }

    private static Succession successionOf(ObjectTree objects) {
        return objects.read(VerifiedTree::protection).succession();
    }

    private Optional<AllocationId> newest(AllocationId id, boolean askLedger) {
        return newest(id, askLedger, List.of());
    }

    /** The newest that is finished, of those that come from {@code id} other than by way of one of {@code resumed}. */
    private Optional<AllocationId> newest(AllocationId id, boolean askLedger, List<AllocationId> resumed) {
        String ownerId = access.clients().wallet().id();
        Stream<AllocationId> later = askLedger
                ? newestFirst(owned(ownerId)).stream()
                        .filter(one ->
                                !one.finalized() && one.lineage().earlier().contains(id))
                        .filter(one -> Collections.disjoint(
                                one.lineage().after(one.id()).earlier(), resumed))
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
