package org.shardproof.cli.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The JDK tells that a pipe's reader has gone only by the system's message, which is in the user's language. */
final class BrokenPipe {
    private BrokenPipe() {}

    /** It breaks a pipe of its own to learn that message. */
    static boolean is(@Nullable Throwable failure) {
        try {
            Pipe pipe = Pipe.open();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                pipe.source().close();
                sink.write(ByteBuffer.allocate(1));
            }
            return false;
        } catch (IOException broken) {
            return failure instanceof IOException && Objects.equals(failure.getMessage(), broken.getMessage());
        }
    }
}
