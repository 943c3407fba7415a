package org.shardproof.client.objects.write;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;

/** Cuts a long write into commits that each stay within the limits. */
public final class CommitBatches {
    /** Leaves room for JSON's escapes, which a transaction adds a second time. */
    static final long BYTES = Limits.TRANSACTION_BYTES / 4;

    private static final long ID_BYTES = 50;

    /** What an item takes of a commit: changes, entries that it removes, moves or copies, and bytes of the transaction. */
    public record Weight(int changes, long entries, long bytes) {
        Weight plus(Weight other) {
            return new Weight(changes + other.changes, entries + other.entries, bytes + other.bytes);
        }

        boolean fits() {
            return changes <= Limits.CHANGES_PER_COMMIT && entries <= Limits.ENTRIES_PER_COMMIT && bytes <= BYTES;
        }
    }

    private CommitBatches() {}

    /** For a path that is named in a change, or is given an id. */
    public static long bytesOf(RemotePath path) {
        return Json.bytes(path).length + ID_BYTES;
    }

    public static <T> List<List<T>> cut(List<T> items, Function<T, Weight> weigh) {
        List<List<T>> batches = new ArrayList<>();
        Weight taken = new Weight(0, 0, 0);
        for (T item : items) {
            Weight weight = weigh.apply(item);
            taken = taken.plus(weight);
            if (batches.isEmpty() || !taken.fits()) {
                batches.add(new ArrayList<>());
                taken = weight;
            }
            batches.get(batches.size() - 1).add(item);
        }
        return batches;
    }

    /** Runs the commits in order. If one fails after others have stood, the error says so. */
    public static <T> WriteResult run(List<List<T>> batches, String verb, Function<List<T>, WriteResult> commit) {
        WriteResult total = WriteResult.NOTHING;
        int finished = 0;
        for (List<T> batch : batches) {
            try {
                total = total.plus(commit.apply(batch));
            } catch (ShardproofException e) {
                throw finished == 0
                        ? e
                        : new ShardproofException(
                                e.code(),
                                "only " + finished + " of " + batches.size() + " parts were " + verb + ": "
                                        + e.getMessage(),
                                e);
            }
            finished++;
        }
        return total;
    }
}
