package org.shardproof.client.objects.evidence;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.FileOption;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.marker.WriteMarker;

/** What an allocation's blobbers have answered, and what follows from it. Every signature in an answer has been checked. */
final class Answers {
    private final PublicKey ledgerKey;
    private final List<PieceChallenge.Party> known;
    private final Map<PieceChallenge.Party, BlobberReplies.Kept> kept = new LinkedHashMap<>();
    private final Map<PieceChallenge.Party, String> failures = new LinkedHashMap<>();

    /** The client trusts that key, and knows from elsewhere that those blobbers have held the slots. */
    Answers(PublicKey ledgerKey, List<PieceChallenge.Party> known) {
        this.ledgerKey = ledgerKey;
        this.known = known;
    }

    void add(PieceChallenge.Party blobber, BlobberReplies.Kept answer) {
        kept.put(blobber, answer);
    }

    void addFailure(PieceChallenge.Party blobber, String reason) {
        failures.put(blobber, reason);
    }

    /** The evidence with the highest roster that anybody has shown. */
    Optional<AllocationEvidence> newest() {
        return trusted().max(Comparator.comparing(AllocationEvidence::roster, Roster.OLDEST_FIRST));
    }

    /** The highest version that anybody has shown. A rollback is a higher version too. */
    Optional<AllocationVersion> highest() {
        return trusted()
                .flatMap(evidence -> versionIn(evidence).stream())
                .max(Comparator.comparing(AllocationVersion::position));
    }

    /** The same among those that the client's ledger has signed. */
    Optional<RecordedVersion> highestOfOwnLedger() {
        return trusted()
                .filter(evidence -> evidence.ledger().equals(ledgerKey))
                .flatMap(evidence -> Stream.ofNullable(evidence.version()))
                .max(Comparator.comparing(recorded -> recorded.version().position()));
    }

    /** Whether one of those that answered must be honest, and have every version that was acknowledged. */
    boolean areSure() {
        return newest().filter(
                        newest -> witnesses(true).size() >= newest.layout().readQuorum())
                .isPresent();
    }

    /** The same, to check a ledger that answers. A blobber that is still fetching its records has seen no later version. */
    boolean areSureBesideLedger() {
        return newest().filter(
                        newest -> witnesses(false).size() >= newest.layout().readQuorum())
                .isPresent();
    }

    /** Why they are not sure. */
    String shortfall() {
        List<String> reasons = new ArrayList<>(failures.values());
        kept.forEach((blobber, answer) -> {
            if (!trusts(answer.evidence())) {
                reasons.add(blobber.name() + ": follows another ledger, whose key is "
                        + answer.evidence().ledgerKey());
            } else if (answer.evidence().version() == null) {
                reasons.add(blobber.name() + ": does not have the records yet");
            }
        });
        return newest().map(newest -> "only " + witnesses(true).size() + " of its "
                                + newest.layout().slots() + " blobbers vouch for a version, and it takes "
                                + newest.layout().readQuorum())
                        .orElse("none of its blobbers vouches for a version")
                + (reasons.isEmpty() ? "" : " (" + reasons.stream().sorted().collect(Collectors.joining("; ")) + ")");
    }

    /** Those with the highest version come first. The others still have the directories that have not changed. */
    List<PieceChallenge.Party> withRecords() {
        return kept.keySet().stream()
                .filter(blobber -> versionOf(blobber).isPresent())
                .sorted(Comparator.comparing(blobber -> !versionOf(blobber).equals(highest())))
                .toList();
    }

    Optional<AllocationVersion> versionOf(PieceChallenge.Party blobber) {
        return Optional.ofNullable(kept.get(blobber)).flatMap(answer -> versionIn(answer.evidence()));
    }

    /** The allocation as a ledger would describe it, but for money and damage, of which blobbers know nothing. */
    Optional<Allocation> allocation() {
        return newest().flatMap(newest -> highest()
                .map(version -> allocation(
                        newest,
                        version,
                        holder -> stateOf(holder, version, newest.owner().id()))));
    }

    /** A key is trusted if the owner has signed for it, or more blobbers follow it than may lie, as after an adoption. */
    boolean trusts(AllocationEvidence evidence) {
        return evidence.ledger().equals(ledgerKey)
                || evidence.isEndorsed()
                || kept.values().stream()
                        .map(BlobberReplies.Kept::evidence)
                        .anyMatch(other -> other.ledgerKey().equals(evidence.ledgerKey()) && other.isEndorsed())
                || known.stream()
                                .filter(blobber -> Optional.ofNullable(kept.get(blobber))
                                        .filter(answer ->
                                                answer.evidence().ledgerKey().equals(evidence.ledgerKey()))
                                        .isPresent())
                                .count()
                        > evidence.layout().toleratedLiars();
    }

    static Allocation allocation(
            AllocationEvidence evidence, AllocationVersion version, Function<Roster.Holder, SlotState> states) {
        Roster.Terms terms = evidence.roster().terms();
        Allocation.SlotFunding unknown =
                new Allocation.SlotFunding(evidence.allocationId(), 0, new Allocation.Prices(0, 0, 0), 0, Stats.NONE);
        return new Allocation(
                evidence.allocationId(),
                evidence.layout().data(),
                evidence.layout().parity(),
                terms.size(),
                terms.startTime(),
                evidence.owner().id(),
                evidence.owner().hex(),
                true,
                FileOption.ALL,
                evidence.request(),
                version,
                null,
                false,
                null,
                null,
                new Allocation.Funding(
                        Allocation.State.ACTIVE,
                        terms.expirationDate(),
                        terms.termSeconds(),
                        terms.autoRenew(),
                        0,
                        PriceRange.ANY,
                        PriceRange.ANY,
                        0,
                        0,
                        0,
                        0,
                        Stats.NONE),
                evidence.roster().holders().stream()
                        .map(holder -> new Allocation.Slot(
                                holder.slot(),
                                holder.blobber().id(),
                                holder.blobber().name(),
                                holder.blobber().url(),
                                states.apply(holder),
                                null,
                                null,
                                List.of(),
                                holder.formers(),
                                holder.heldSince(),
                                unknown))
                        .toList(),
                List.of(),
                0);
    }

    private SlotState stateOf(Roster.Holder holder, AllocationVersion version, String ownerId) {
        BlobberReplies.Kept answer = kept.get(holder.blobber());
        if (answer == null) {
            return SlotState.OFFLINE;
        }
        WriteMarker marker = answer.marker();
        boolean hasVersion = marker == null
                ? version.isEmpty()
                : marker.allocationRoot().equals(version.root(holder.slot()))
                        || version.isOvertakenBy(marker, holder.slot(), ownerId);
        return hasVersion ? SlotState.HEALTHY : SlotState.BEHIND;
    }

    private List<Roster.Holder> witnesses(boolean withRecords) {
        return newest().stream()
                .flatMap(newest -> newest.roster().holders().stream())
                .filter(holder -> holder.slot() != Layout.PRIMARY && counts(holder, withRecords))
                .toList();
    }

    /** A blobber that has yet to hear that the slot is its own may also have missed a version that its predecessor had. */
    private boolean counts(Roster.Holder holder, boolean withRecords) {
        return Optional.ofNullable(kept.get(holder.blobber()))
                .map(BlobberReplies.Kept::evidence)
                .filter(evidence -> trusts(evidence)
                        && (!withRecords || evidence.version() != null)
                        && evidence.roster().holder(holder.blobber().id()).isPresent())
                .isPresent();
    }

    private Stream<AllocationEvidence> trusted() {
        return kept.values().stream().map(BlobberReplies.Kept::evidence).filter(this::trusts);
    }

    private static Optional<AllocationVersion> versionIn(AllocationEvidence evidence) {
        return Optional.ofNullable(evidence.version()).map(RecordedVersion::version);
    }
}
