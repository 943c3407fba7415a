package org.shardproof.ledger.adoption;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/**
 * What the evidence for one allocation adds up to, by the rule that a reader without a ledger follows.
 *
 * @param newest the evidence with the newest roster, and with the latest version that anybody has shown
 * @param sources the blobbers that have that version's records
 * @param heard how many of the roster's holders have shown a version, without a primary
 * @param needed how many have to
 */
record Tally(AllocationEvidence newest, List<NodeId> sources, int heard, int needed) {
    private static final Comparator<RecordedVersion> OLDEST_FIRST =
            Comparator.comparing(recorded -> recorded.version().position());

    /** Empty if none is from a ledger in {@code trusted}, which says for each key whether a stale version will do. */
    static Optional<Tally> of(List<AdoptionEntity.Submission> submissions, Map<String, Boolean> trusted) {
        // A blobber that withholds the records of an unacknowledged version must not hold up those that are sure
        // without it.
        return count(submissions.stream().filter(one -> !one.unserved()).toList(), trusted)
                .filter(others -> others.hasQuorum()
                        && others.heard >= others.newest.layout().readQuorum())
                .or(() -> count(submissions, trusted));
    }

    private static Optional<Tally> count(List<AdoptionEntity.Submission> submissions, Map<String, Boolean> trusted) {
        Map<NodeId, AllocationEvidence> shown = new LinkedHashMap<>();
        submissions.stream()
                .filter(submission -> trusted.containsKey(submission.evidence().ledgerKey()))
                .forEach(submission -> shown.put(submission.blobberId(), submission.evidence()));
        if (shown.isEmpty()) {
            return Optional.empty();
        }
        AllocationEvidence newest =
                Collections.max(shown.values(), Comparator.comparing(AllocationEvidence::roster, Roster.OLDEST_FIRST));
        RecordedVersion latest =
                Collections.max(shown.values().stream().map(Tally::versionOf).toList(), OLDEST_FIRST);
        List<NodeId> sources = shown.entrySet().stream()
                .filter(one -> versionOf(one.getValue()).version().sameRecordsAs(latest.version()))
                .map(Map.Entry::getKey)
                .toList();
        long heard = newest.roster().holders().stream()
                .filter(holder -> holder.slot() != Layout.PRIMARY
                        && knowsItsSlot(holder.blobber().id(), shown))
                .count();
        Layout layout = newest.layout();
        int needed = trusted.getOrDefault(newest.ledgerKey(), false)
                ? layout.data()
                : Math.max(layout.data(), layout.readQuorum());
        return Optional.of(new Tally(newest.withVersion(latest), sources, (int) heard, needed));
    }

    RecordedVersion latest() {
        return versionOf(newest);
    }

    boolean hasQuorum() {
        return heard >= needed;
    }

    boolean hasHeardAll() {
        return heard == newest.layout().slots();
    }

    /** One that had yet to hear that the slot is its own may also have missed a version that its predecessor had. */
    private static boolean knowsItsSlot(NodeId blobberId, Map<NodeId, AllocationEvidence> shown) {
        return Optional.ofNullable(shown.get(blobberId))
                .flatMap(evidence -> evidence.roster().holder(blobberId))
                .isPresent();
    }

    private static RecordedVersion versionOf(AllocationEvidence evidence) {
        return requireNonNull(evidence.version());
    }
}
