package org.shardproof.client.objects.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/** Puts the same stretches to the holders of all slots at once, and works out what each failure means. */
final class Holders {
    /** For the blocks that are on their way from all slots together. */
    private static final int BLOCKS_IN_FLIGHT = 256;

    /** {@code gone} are the objects that a write or a prune has removed meanwhile, which is no blobber's fault. */
    record Findings(Map<ObjectKey, List<Fault>> faults, Set<ObjectKey> gone) {}

    private final ObjectTree objects;
    private final NodeClients clients;
    private final RepairRequests repairs;
    private final CheckRun.Kind kind;
    private final Map<String, SlotCheck> checks = new LinkedHashMap<>();
    private List<SlotCheck> current = List.of();

    Holders(ObjectTree objects, NodeClients clients, CheckRun.Kind kind, RepairRequests repairs) {
        this.objects = objects;
        this.clients = clients;
        this.kind = kind;
        this.repairs = repairs;
    }

    int blocksPerRequest() {
        int slots = objects.allocation().blobberDetails().size();
        int most = Math.min(
                Probe.BYTES_PER_REQUEST / Limits.BLOCK_BYTES, clients.pace().mostBlocks(slots));
        return Math.max(1, Math.min(most, BLOCKS_IN_FLIGHT / slots));
    }

    /** Reads the allocation again, so that a slot that has moved is asked for where it is now. */
    void refresh() {
        try {
            objects.readLatest(VerifiedTree::root);
        } catch (ShardproofException e) {
            Logger.getLogger(Holders.class.getName()).log(Level.FINE, "the check goes on with what it knows", e);
        }
    }

    Findings check(List<Stretch> stretches, LongConsumer done) {
        Allocation allocation = objects.allocation();
        current = allocation.blobberDetails().stream()
                .map(slot -> checks.computeIfAbsent(
                        slot.slot() + " " + slot.blobberId(),
                        any -> new SlotCheck(allocation, slot, clients, blocksPerRequest())))
                .toList();
        Parallel.Results<SlotCheck, Map<ObjectKey, SlotCheck.Failure>> asked =
                clients.parallel().each(current, check -> check.check(stretches, kind, done));
        asked.failures().values().stream().findFirst().ifPresent(failure -> {
            throw failure;
        });
        if (asked.values().values().stream()
                .flatMap(failed -> failed.values().stream())
                .anyMatch(failure -> failure.status() != null)) {
            refresh();
        }
        Findings findings = new Findings(new HashMap<>(), new HashSet<>());
        SlotStates states = new SlotStates(objects);
        asked.values()
                .forEach((check, failed) -> judge(
                        check,
                        stretches.stream()
                                .filter(stretch -> failed.containsKey(stretch.key()))
                                .toList(),
                        failed,
                        states,
                        findings));
        return findings;
    }

    /** Counts one object, of which the present holders have passed unless they have a fault. */
    void count(List<Fault> faults) {
        for (SlotCheck check : checks.values()) {
            Optional<Fault> own = faults.stream()
                    .filter(fault -> fault.slot() == check.slot()
                            && fault.blobber().id().equals(check.holder().id()))
                    .findFirst();
            if (own.isPresent()) {
                check.count(own.get().problem());
            } else if (current.contains(check) && faults.stream().noneMatch(fault -> fault.slot() == check.slot())) {
                check.count(null);
            }
        }
    }

    List<CheckRun.Tally> tallies() {
        return checks.values().stream().map(SlotCheck::tally).toList();
    }

    List<NotChecked> notChecked() {
        return checks.values().stream().flatMap(SlotCheck::notChecked).toList();
    }

    private void judge(
            SlotCheck check,
            List<Stretch> stretches,
            Map<ObjectKey, SlotCheck.Failure> failed,
            SlotStates states,
            Findings findings) {
        List<Stretch> owed = new ArrayList<>();
        for (Stretch stretch : stretches) {
            SlotCheck.Failure failure = Objects.requireNonNull(failed.get(stretch.key()));
            if (failure.status() != null && isGone(stretch)) {
                findings.gone().add(stretch.key());
            } else if (failure.status() != ProbeAnswer.Status.UNKNOWN) {
                note(check, stretch, failure, findings);
            } else if (mayBeBehind(check, stretch, states)) {
                note(check, stretch, Fault.Problem.CATCHING_UP, findings);
            } else {
                owed.add(stretch);
            }
        }
        // It may have caught up between its answer and the ledger's.
        Map<ObjectKey, SlotCheck.Failure> again = check.check(owed, kind, bytes -> {});
        owed.forEach(stretch -> Optional.ofNullable(again.get(stretch.key()))
                .ifPresent(failure -> note(check, stretch, failure, findings)));
    }

    private void note(SlotCheck check, Stretch stretch, SlotCheck.Failure failure, Findings findings) {
        if (failure.status() == null) {
            note(check, stretch, Fault.Problem.UNREACHABLE, findings);
        } else {
            note(
                    check,
                    stretch,
                    failure.status() == ProbeAnswer.Status.SERVED ? Fault.Problem.CORRUPT : Fault.Problem.MISSING,
                    findings);
            repairs.add(check, stretch, failure.probe());
        }
    }

    private static void note(SlotCheck check, Stretch stretch, Fault.Problem problem, Findings findings) {
        findings.faults()
                .computeIfAbsent(stretch.key(), any -> new ArrayList<>())
                .add(new Fault(check.slot(), check.holder(), problem));
    }

    private boolean isGone(Stretch stretch) {
        return objects.read(tree -> tree.find(stretch.object().path()))
                .filter(now -> !now.isDirectory() && ObjectKey.of(now).equals(stretch.key()))
                .isEmpty();
    }

    /** This takes the ledger's word, but only for which of two ways a shard is not sound. */
    private boolean mayBeBehind(SlotCheck check, Stretch stretch, SlotStates states) {
        Allocation.Slot slot = objects.allocation().slot(check.slot());
        if (!slot.blobberId().equals(check.holder().id())) {
            return true;
        }
        return !RepairRequests.isKnownDamaged(slot)
                && states.of(stretch.object().path()).stream()
                        .anyMatch(placed -> placed.slot() == check.slot()
                                && !SlotStates.isSound(placed.state())
                                && placed.state() != SlotState.DAMAGED);
    }
}
