package org.shardproof.cli.command.gateway;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.shardproof.client.http.Parallel;

/** Tells a command of Ctrl-C or SIGTERM, and holds the JVM until the command has closed this. */
final class StopSignal implements AutoCloseable {
    private static final Duration LONGEST_STOP = Duration.ofSeconds(60);

    private final CompletableFuture<Boolean> asked = new CompletableFuture<>();
    private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

    /** Before this, a signal ends the command at once. */
    void await() {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            asked.complete(true);
            Parallel.await(closed.completeOnTimeout(false, LONGEST_STOP.toSeconds(), TimeUnit.SECONDS));
        }));
        Parallel.await(asked);
    }

    @Override
    public void close() {
        closed.complete(true);
    }
}
