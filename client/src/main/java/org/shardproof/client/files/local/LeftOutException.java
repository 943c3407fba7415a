package org.shardproof.client.files.local;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.NoSuchFileException;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ShardproofException;

/** One path is not stored, and the rest of the tree goes on. What is stored at that path stays. The message is the reason. */
public final class LeftOutException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Kind {
        /** The user asked for it. */
        EXCLUDED,
        /** There is nothing that could or should be stored. */
        SKIPPED,
        /** It should have been stored. */
        FAILED,
        /** As {@link #FAILED}, but another reading may succeed. */
        CHANGED
    }

    private final Kind kind;

    LeftOutException(Kind kind, String reason) {
        super(reason, null, false, false);
        this.kind = kind;
    }

    public static LeftOutException skipped(String reason) {
        return new LeftOutException(Kind.SKIPPED, reason);
    }

    public static LeftOutException failed(String reason) {
        return new LeftOutException(Kind.FAILED, reason);
    }

    static RuntimeException unreadable(IOException cause) {
        if (cause instanceof ClosedByInterruptException) {
            return Parallel.interrupted(new InterruptedException());
        }
        return cause instanceof NoSuchFileException
                ? skipped("it vanished during the run")
                : failed(ShardproofException.reason(cause));
    }

    public Kind kind() {
        return kind;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
