package org.shardproof.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeLock;
import org.shardproof.cli.payara.LaunchConfig;
import org.shardproof.cli.payara.Polling;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.TextFiles;

/**
 * The files through which an unprivileged {@code up} has systemd start the server, which is otherwise outside the unit and
 * never restarted. {@code shardproof.path} starts the unit when a request appears, and the unit's own {@code up} takes it.
 * The files change only under the {@link HomeLock}.
 *
 * @param timeout how long systemd may take to pick up a request
 */
record SystemdUnit(Home home, Duration timeout) {
    /** Well above the unit's {@code RestartSec}. */
    static final Duration TIMEOUT = Duration.ofSeconds(60);

    /** Whether the unit has started this home's server, and has not been found gone since. */
    boolean managesServer() {
        return Files.exists(marker());
    }

    void request(LaunchConfig launch) throws IOException {
        Files.deleteIfExists(failure());
        DurableFiles.write(requestFile(), Json.bytes(launch));
    }

    /** Must be called without the lock, which the unit needs to accept the request. */
    void awaitPickup() {
        Polling.until(timeout, () -> !Files.exists(requestFile()));
    }

    /** Returns whether a request was still there. */
    boolean cancelRequest() throws IOException {
        return Files.deleteIfExists(requestFile());
    }

    void markUnmanaged() throws IOException {
        Files.deleteIfExists(marker());
    }

    /** Called by the unit. The request is deleted even if the start fails, or systemd would retry without a pause. */
    Optional<LaunchConfig> acceptRequest() throws IOException {
        Optional<LaunchConfig> asked = LaunchConfig.read(requestFile());
        cancelRequest();
        DurableFiles.write(marker(), new byte[0]);
        return asked;
    }

    /** Called by the unit. The user who asked for the start may not be allowed to read its journal. */
    ShardproofException recordFailure(ShardproofException cause) throws IOException {
        DurableFiles.write(failure(), cause.getMessage().getBytes(UTF_8));
        return cause;
    }

    /** Why a request that was taken has left no server. */
    ShardproofException whyNotStarted() {
        return new ShardproofException(
                ErrorCode.UNAVAILABLE,
                "systemd could not start the server: "
                        + (hasFailed() ? TextFiles.read(failure()) : "see 'journalctl -u shardproof'"));
    }

    boolean hasFailed() {
        return Files.exists(failure());
    }

    /** {@code shardproof.path} names this file. */
    Path requestFile() {
        return home.server().resolve("start-request");
    }

    private Path marker() {
        return home.server().resolve("under-systemd");
    }

    private Path failure() {
        return home.server().resolve("start-failure");
    }
}
