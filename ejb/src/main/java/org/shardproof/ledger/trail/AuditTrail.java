package org.shardproof.ledger.trail;

import java.time.Clock;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.TrailDay;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.registry.Holders;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Writes the audit trail. Its work follows the checks and the slots in trouble, and never the number of allocations. */
public final class AuditTrail {
    /** An outage can touch every allocation in one round. Its absences then wait their turn, which no loss does. */
    private static final int ALLOCATIONS_AT_ONCE = 200;

    private final TrailRepository trail;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final ChainRepository chain;
    private final long now;
    private final LocalDate today;

    public AuditTrail(
            TrailRepository trail,
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            ChainRepository chain,
            Clock clock) {
        this.trail = trail;
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.chain = chain;
        this.now = clock.instant().getEpochSecond();
        this.today = TrailDay.of(now);
    }

    /** For a check of the slot's holder whose outcome is final. */
    public void count(SlotEntity slot, boolean passed) {
        month(slot.allocationId())
                .count(today, holder(slot), passed, () -> marginIn(chain.height(), slot.allocationId()));
    }

    /** For damage that has just been confirmed. The slot itself says only that it failed a sample. */
    public void noteReportedByReader(SlotEntity slot) {
        long round = chain.height();
        follow(slot, trail.lastingOn(slot.id()).orElse(null), Incident.Cause.REPORTED_BY_READER, round);
        month(slot.allocationId()).lower(today, marginIn(round, slot.allocationId()));
    }

    /** At the end of a round, begins and ends incidents. Every slot that has come into trouble is among {@code suspects}. */
    public void review(List<SlotEntity> suspects, long round) {
        Map<String, IncidentEntity> lasting = new LinkedHashMap<>();
        trail.lasting().forEach(incident -> lasting.put(incident.slotId(), incident));
        Set<String> slotIds = new LinkedHashSet<>(lasting.keySet());
        suspects.forEach(slot -> slotIds.add(slot.id()));
        Set<AllocationId> changed = new LinkedHashSet<>();
        for (String slotId : slotIds) {
            SlotEntity slot = slots.get(slotId);
            IncidentEntity incident = lasting.get(slotId);
            Incident.Cause cause = trouble(slot, round).orElse(null);
            boolean inTurn = changed.size() < ALLOCATIONS_AT_ONCE
                    || changed.contains(slot.allocationId())
                    || (cause != null && cause.isDamage())
                    || (incident != null && (incident.isDamage() || incident.wasRebuiltSince(slot)));
            if (inTurn && follow(slot, incident, cause, round) && !slot.isClosed()) {
                changed.add(slot.allocationId());
            }
        }
        for (AllocationId id : changed) {
            // The day may have begun with what ends now.
            Margin before = margin(id, slot -> lasting.containsKey(slot.id()));
            month(id).lower(today, before.min(marginIn(round, id)));
        }
    }

    /** Returns whether an incident has begun or ended. */
    private boolean follow(
            SlotEntity slot, @Nullable IncidentEntity lasting, Incident.@Nullable Cause cause, long round) {
        if (lasting != null) {
            lasting.noteUnrebuilt(slot.obstacles().gaps().size());
            Optional<Incident.Ending> ending = ending(slot, lasting, cause);
            if (ending.isEmpty()) {
                return false;
            }
            lasting.end(
                    ending.get(),
                    ending.get() == Incident.Ending.REBUILT ? holder(slot).name() : "",
                    now);
        }
        if (cause != null) {
            trail.add(new IncidentEntity(slot, holder(slot), cause, round, now));
        }
        return lasting != null || cause != null;
    }

    /** A rebuild that left objects out ends nothing. */
    private static Optional<Incident.Ending> ending(
            SlotEntity slot, IncidentEntity lasting, Incident.@Nullable Cause cause) {
        if (slot.isClosed()) {
            return Optional.of(Incident.Ending.ALLOCATION_ENDED);
        } else if (!slot.obstacles().gaps().isEmpty()) {
            return Optional.empty();
        }
        boolean damaged = cause != null && cause.isDamage();
        boolean wasDamage = lasting.isDamage();
        if (lasting.wasRebuiltSince(slot) || (wasDamage && !damaged)) {
            return Optional.of(Incident.Ending.REBUILT);
        } else if (cause == null) {
            return Optional.of(Incident.Ending.RETURNED);
        }
        return Optional.of(Incident.Ending.FOUND_DAMAGED).filter(found -> damaged && !wasDamage);
    }

    private Optional<Incident.Cause> trouble(SlotEntity slot, long round) {
        if (slot.isClosed()) {
            return Optional.empty();
        } else if (slot.isDamaged()) {
            return slot.damage().map(AuditTrail::causeOf);
        } else if (!slot.obstacles().gaps().isEmpty()) {
            return Optional.of(Incident.Cause.MISSING_OBJECTS);
        } else if (!holder(slot).isOnline(round) && (slot.heldVersion() > 0 || slot.isBehind())) {
            return Optional.of(Incident.Cause.OFFLINE);
        }
        return Optional.of(Incident.Cause.MISSED_WRITE).filter(missed -> slot.isBehind());
    }

    private static Incident.Cause causeOf(RepairOrder.Reason damage) {
        return switch (damage) {
            case FAILED_CHALLENGE -> Incident.Cause.FAILED_CHALLENGE;
            case UNANSWERED_CHALLENGES -> Incident.Cause.UNANSWERED_CHALLENGES;
            case UNAVAILABLE_PIECE -> Incident.Cause.UNAVAILABLE_PIECE;
            case FAILED_SAMPLE -> Incident.Cause.FAILED_SAMPLE;
            case REPORTED_LOSS -> Incident.Cause.REPORTED_BY_BLOBBER;
            case OFFLINE, OUTAGE, DRAIN, MISSED_COMMIT, MISSING_FILES ->
                throw new IllegalStateException(damage + " is no damage");
        };
    }

    private MonthEntity month(AllocationId allocationId) {
        return trail.monthOf(allocationId, today);
    }

    private Margin marginIn(long round, AllocationId allocationId) {
        return margin(allocationId, slot -> trouble(slot, round).isPresent());
    }

    private Margin margin(AllocationId allocationId, Predicate<SlotEntity> isOut) {
        AllocationEntity allocation = allocations.require(allocationId);
        List<SlotEntity> sound = slots.byKey(allocation).filter(isOut.negate()).toList();
        Holders holders = new Holders(
                allocation.layout().data(),
                sound.stream()
                        .filter(slot -> !slot.isPrimary())
                        .map(this::holder)
                        .toList(),
                sound.stream()
                        .filter(SlotEntity::isPrimary)
                        .map(this::holder)
                        .findFirst()
                        .orElse(null));
        return new Margin(holders.losses(), holders.domains().losses());
    }

    private NodeEntity holder(SlotEntity slot) {
        return nodes.require(slot.blobberId());
    }
}
