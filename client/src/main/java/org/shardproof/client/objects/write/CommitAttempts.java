package org.shardproof.client.objects.write;

import java.util.function.IntFunction;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Makes a commit again if it surely did not count, and another try can do better. */
public final class CommitAttempts {
    private static final int MAX_ATTEMPTS = 5;

    /** Stages changes in a session, and commits them. */
    public interface Attempt {
        /** {@code number} counts from 1. */
        WriteResult run(UploadSession session, int number);
    }

    private CommitAttempts() {}

    /** {@code newSession} is given the attempt's number. After the first, it must ask the ledger for the blobbers again. */
    public static WriteResult run(IntFunction<UploadSession> newSession, Attempt write) {
        boolean waitsForAll = false;
        for (int attempt = 1; ; attempt++) {
            try (UploadSession session = newSession.apply(attempt)) {
                if (waitsForAll) {
                    session.waitForAll();
                }
                try {
                    return write.run(session, attempt);
                } catch (LostRaceException e) {
                    session.keepStaged();
                    if (attempt == MAX_ATTEMPTS) {
                        throw new ShardproofException(
                                ErrorCode.CONFLICT,
                                "other writers came first " + MAX_ATTEMPTS + " times; try again",
                                e);
                    }
                } catch (ShardproofException e) {
                    // A straggler was left behind, and then another blobber failed.
                    waitsForAll = e.code() == ErrorCode.TOO_FEW_BLOBBERS
                            && session.participants().droppedAStraggler();
                    if (!waitsForAll || attempt == MAX_ATTEMPTS) {
                        throw e;
                    }
                    session.keepStaged();
                }
            }
        }
    }
}
