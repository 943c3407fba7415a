package org.shardproof.core.ledger.reply;

import java.util.List;
import java.util.Locale;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.tree.RemotePath;

/** The bodies of the reads that sum the network up for its operator. */
public final class Overview {
    public static final int PAGE = 25;

    private Overview() {}

    /** The number of {@code files} that can survive so many further {@code losses}. With -1 they cannot be read now. */
    public record MarginCount(long losses, long files) {}

    /** How safe all files are, as a sentence that is shown as it is. */
    public record Verdict(State state, String message) {
        public enum State {
            EMPTY,
            SAFE,
            /** As safe as the local network gets, which is one machine. */
            LOCAL,
            DEGRADED,
            UNCHECKED,
            AT_RISK,
            LOST,
            UNKNOWN;

            public String wire() {
                return name().toLowerCase(Locale.ROOT);
            }
        }
    }

    /**
     * {@code bands} count blobbers and {@code machineBands} failure domains, the fewest losses first. {@code unchecked} files
     * have had no recent check. {@code unrecorded} counts the allocations of Züs clients, whose files are unknown.
     */
    public record Safety(
            Verdict verdict,
            List<MarginCount> bands,
            List<MarginCount> machineBands,
            long unchecked,
            boolean local,
            long unrecorded) {}

    /** {@code target} is the blobber that is rebuilding the slot, if any. */
    public record SlotSummary(int slot, NodeId blobberId, String failureDomain, SlotState state, NodeId target) {}

    public record Summary(
            AllocationId id,
            String owner,
            int data,
            int parity,
            boolean encrypted,
            Allocation.State state,
            long size,
            long bytes,
            List<MarginCount> bands,
            List<MarginCount> machineBands,
            long unchecked,
            List<SlotSummary> slots) {}

    public record Summaries(long total, List<Summary> allocations) {}

    /** The losses are the least for anything in a directory. */
    public record Entry(RemotePath path, boolean directory, long size, long losses, long machineLosses) {}

    public record Entries(long total, List<Entry> entries) {}

    /** The challenges of both kinds that ended from {@code time} on. The latencies are those of the answered ones. */
    public record Period(long time, long passed, long failed, long undecided, long medianMillis, long slowestMillis) {}

    public record Audits(List<Period> periods) {}

    /** {@code from} held the slot when the order was given. */
    public record Rebuild(
            RepairOrder order,
            PieceChallenge.Party from,
            PieceChallenge.Party target,
            long bytes,
            boolean verifying,
            boolean stalled) {}

    public record Rebuilds(long total, List<Rebuild> rebuilds) {}
}
