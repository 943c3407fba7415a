package org.shardproof.ledger.survey;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/**
 * What the ledger found when it asked blobbers for the files of an allocation that depend on damaged slots. It holds while
 * the slots' fingerprint is the {@code basis}. The {@code running} pass goes on after the {@code cursor}, and
 * the {@code finished} one ended in round {@code finishedIn}.
 */
public record Survey(
        Hash basis, String cursor, Tally running, @Nullable Tally finished, long finishedIn) {

    private static final int NAMED = 100;

    /** {@code paths} are those of the first files that cannot be read. */
    public record Tally(long readable, long unreadable, List<RemotePath> paths) {
        static final Tally NONE = new Tally(0, 0, List.of());

        Tally plus(RemotePath path, boolean canBeRead) {
            return canBeRead
                    ? new Tally(readable + 1, unreadable, paths)
                    : new Tally(
                            readable,
                            unreadable + 1,
                            Stream.concat(paths.stream(), Stream.of(path))
                                    .limit(NAMED)
                                    .toList());
        }
    }

    static Survey notBegun(Hash basis) {
        return new Survey(basis, "", Tally.NONE, null, 0);
    }

    /** How many of the {@code doubtful} files cannot be read. */
    public long unreadable(long doubtful) {
        return Math.min(doubtful, latest().unreadable());
    }

    /** How many of them have not been asked for yet. */
    public long pending(long doubtful) {
        return finished == null ? Math.max(0, doubtful - running.readable() - running.unreadable()) : 0;
    }

    /** Whether that doubtful file, or one in that directory, is among the unreadable ones, or may be since not all are named. */
    public boolean failedAt(RemotePath path) {
        Tally tally = latest();
        return tally.unreadable() > tally.paths().size()
                || tally.paths().stream().anyMatch(file -> file.equals(path) || file.isBelow(path));
    }

    boolean isTooSoonToRepeat(long round, long pause) {
        return finished != null && cursor.isEmpty() && round - finishedIn < pause;
    }

    /** An empty cursor ends the pass. */
    Survey after(String next, Tally tally, long round) {
        return next.isEmpty()
                ? new Survey(basis, "", Tally.NONE, tally, round)
                : new Survey(basis, next, tally, finished, finishedIn);
    }

    private Tally latest() {
        return finished == null || running.unreadable() > finished.unreadable() ? running : finished;
    }
}
