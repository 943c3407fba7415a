package org.shardproof.core.ledger;

import java.util.List;
import org.shardproof.core.availability.PieceChallenge;

/** The bodies of the reads that sum the network up for its operator. */
public final class Overview {
    public static final int PAGE = 25;

    private Overview() {}

    /** So many files can take this many further losses of a node. With -1 they cannot be read now. */
    public record Band(long losses, long files) {}

    /** The weakest band comes first. {@code unrecorded} counts the allocations of Züs clients, whose files are unknown. */
    public record Safety(List<Band> bands, long unrecorded) {}

    /** {@code target} is the blobber that is rebuilding the slot, if any. */
    public record Place(int slot, String blobberId, SlotState state, String target) {}

    public record Summary(
            String id,
            String owner,
            int data,
            int parity,
            boolean encrypted,
            Allocation.State state,
            long size,
            long bytes,
            List<Band> bands,
            List<Place> slots) {}

    public record Summaries(long total, List<Summary> allocations) {}

    /** {@code losses} is the least for anything in a directory. */
    public record Entry(String path, boolean directory, long size, long losses) {}

    public record Entries(long total, List<Entry> entries) {}

    /** The challenges of both kinds that ended from {@code time} on. The latencies are those of the answered ones. */
    public record Period(long time, long passed, long failed, long undecided, long medianMillis, long slowestMillis) {}

    public record Audits(List<Period> periods) {}

    public record Rebuild(RepairOrder order, PieceChallenge.Party target, long bytes, boolean verifying) {}

    public record Rebuilds(long total, List<Rebuild> rebuilds) {}
}
