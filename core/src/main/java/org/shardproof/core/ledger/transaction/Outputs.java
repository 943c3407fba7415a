package org.shardproof.core.ledger.transaction;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Outcome;

/** The outputs in which the ledger says what it decided. With them, the books can be replayed from the log alone. */
public final class Outputs {
    private Outputs() {}

    public record Paid(long amount) {}

    /** Of the owner's call to end an allocation that has data. Without this output, the call has ended it at once. */
    public record EndDeferred(long endsInRound) {}

    public record ReadPaid(String poolId, long balance) {}

    /** {@code repair} is the order that the marker ends, if it is the ledger's. */
    public record Redeemed(long used, @Nullable RepairOrder repair) {}

    public record DrawnChallenge(String id, AllocationId allocationId, NodeId blobberId, List<NodeId> validators) {}

    public record DrawnChallenges(List<DrawnChallenge> challenges) {}

    public record Settled(String id, AllocationId allocationId, NodeId blobberId, Outcome outcome, Payout payout) {}

    public record Expired(List<Settled> challenges) {}

    public record AvailabilityOpened(List<PieceChallenge> challenges) {}

    public record AvailabilityClosed(List<AvailabilityVerdict> challenges) {}
}
