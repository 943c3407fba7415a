package org.shardproof.client.objects.check;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.verify.Probe;

/**
 * Gets a damaged slot repaired, with nobody taking the owner's word. The blobber is asked to look for itself, and one that finds
 * the damage reports it, at no cost. If the ledger hears nothing from it, the ledger is told which blocks to fetch. A repair checks
 * every shard of its slot, so one is enough.
 */
final class RepairRequests {
    private static final Set<RepairOrder.Reason> WITHOUT_DAMAGE = Set.of(
            RepairOrder.Reason.OFFLINE,
            RepairOrder.Reason.OUTAGE,
            RepairOrder.Reason.DRAIN,
            RepairOrder.Reason.MISSED_COMMIT,
            RepairOrder.Reason.MISSING_FILES);

    private record Finding(Stretch stretch, Probe probe, long heldSince) {}

    private final ObjectTree objects;
    private final NodeClients clients;
    private final Map<SlotCheck, Finding> waiting = new LinkedHashMap<>();
    private final Map<SlotCheck, String> outcomes = new LinkedHashMap<>();

    RepairRequests(ObjectTree objects, NodeClients clients) {
        this.objects = objects;
        this.clients = clients;
    }

    /** Whether the ledger knows that the slot has lost data. */
    static boolean isKnownDamaged(Allocation.Slot slot) {
        RepairOrder order = slot.repair();
        return slot.state() == SlotState.DAMAGED || (order != null && !WITHOUT_DAMAGE.contains(order.reason()));
    }

    /** A shard that a rebuild had to leave out is past repair, and the ledger knows of it. */
    void add(SlotCheck check, Stretch stretch, Probe failed) {
        Allocation.Slot slot = objects.allocation().slot(check.slot());
        if (!outcomes.containsKey(check) && !slot.gaps().contains(failed.validationRoot())) {
            waiting.putIfAbsent(check, new Finding(stretch, failed, slot.heldSince()));
        }
    }

    void send() {
        Parallel.Results<SlotCheck, String> sent = clients.parallel()
                .each(waiting.keySet(), check -> request(check, Objects.requireNonNull(waiting.get(check))));
        outcomes.putAll(sent.values());
        sent.failures()
                .forEach((check, failure) -> outcomes.put(
                        check, "is not being repaired, since " + failure.getMessage() + "; run verify again"));
        waiting.clear();
    }

    /** A sentence for each damaged slot, also where only the ledger knows of the damage. */
    List<String> outcomes() {
        Stream<String> found = outcomes.entrySet().stream()
                .map(outcome -> sentence(
                        outcome.getKey().slot(), outcome.getKey().holder().name(), outcome.getValue()));
        Stream<String> known = objects.allocation().blobberDetails().stream()
                .filter(slot -> isKnownDamaged(slot)
                        && outcomes.keySet().stream().noneMatch(check -> check.slot() == slot.slot()))
                .map(slot -> sentence(
                        slot.slot(), slot.name(), "has damage that an earlier check found, and awaits its repair"));
        return Stream.concat(found, known).toList();
    }

    private static String sentence(int slot, String blobber, String outcome) {
        return "Slot " + slot + " on " + blobber + " " + outcome + ".";
    }

    private String request(SlotCheck check, Finding finding) {
        boolean admitted = admits(check, finding);
        if (!objects.source().hasLedger()) {
            return admitted
                    ? "will be repaired when the ledger is back"
                    : "is not being repaired; run verify again when the ledger is back";
        }
        Allocation allocation = clients.ledger().allocation(objects.allocation().id());
        Allocation.Slot now = allocation.slot(check.slot());
        if (isKnownDamaged(now)
                || now.heldSince() != finding.heldSince()
                || !now.blobberId().equals(check.holder().id())) {
            return "is being repaired";
        }
        ObjectRecord object = finding.stretch().object();
        Optional<Probe> bad = badBlocks(check, finding)
                .filter(probe ->
                        probe.validationRoot().equals(object.roots(check.slot()).validationRoot()));
        if (bad.isEmpty()) {
            return admitted
                    ? "is being repaired"
                    : "is not being repaired, since its blobber denies the damage and no block shows it";
        }
        clients.ledger()
                .execute(new Input.ReportBadBlocks(
                        allocation.id(),
                        check.slot(),
                        object.path().lookupHash(allocation.id()),
                        bad.get().firstBlock(),
                        bad.get().blocks()));
        return "will be repaired once the ledger has fetched the bad blocks itself";
    }

    /** A wrong leaf does not tell which block is bad, so the blobber goes through them all. */
    private boolean admits(SlotCheck check, Finding finding) {
        Allocation allocation = objects.allocation();
        BlobberClient blobber = clients.blobber(allocation.id(), check.holder());
        Stream<Probe> suspects = finding.probe().leaf() == Probe.WHOLE
                ? Stream.of(finding.probe())
                : finding.stretch().parts(allocation.layout(), check.slot()).stream()
                        .flatMap(part -> Question.probes(part, Probe.BLOCKS_PER_REQUEST, Probe.WHOLE).stream());
        try {
            return suspects.anyMatch(
                    probe -> blobber.admitsDamage(finding.stretch().object().path(), probe));
        } catch (ShardproofException e) {
            return false;
        }
    }

    private static Optional<Probe> badBlocks(SlotCheck check, Finding finding) {
        if (finding.probe().leaf() == Probe.WHOLE) {
            return Optional.of(finding.probe());
        }
        return check.check(List.of(finding.stretch()), CheckRun.Kind.READ, bytes -> {}).values().stream()
                .map(SlotCheck.Failure::probe)
                .findFirst();
    }
}
