package org.shardproof.client.objects.write;

import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Makes a commit again if it surely did not count, and another try can do better. */
public final class CommitAttempts {
    private static final int MOST = 5;

    private CommitAttempts() {}

    /** {@code connect} is to ask the ledger for the blobbers each time. */
    public static WriteResult run(Supplier<UploadSession> connect, Function<UploadSession, WriteResult> write) {
        boolean patient = false;
        for (int attempt = 1; ; attempt++) {
            try (UploadSession connection = connect.get()) {
                if (patient) {
                    connection.members().waitForAll();
                }
                try {
                    return write.apply(connection);
                } catch (Commit.LostRace e) {
                    connection.keepStaged();
                    if (attempt == MOST) {
                        throw new ShardproofException(
                                ErrorCode.CONFLICT, "other writers came first " + MOST + " times; try again", e);
                    }
                } catch (ShardproofException e) {
                    // A straggler was left behind, and then another blobber failed.
                    patient = e.code() == ErrorCode.TOO_FEW_BLOBBERS
                            && connection.members().leftAStraggler();
                    if (!patient || attempt == MOST) {
                        throw e;
                    }
                    connection.keepStaged();
                }
            }
        }
    }
}
