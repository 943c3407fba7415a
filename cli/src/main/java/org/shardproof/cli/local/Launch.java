package org.shardproof.cli.local;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.TextFiles;

/**
 * Everything that is fixed when the server starts. A change in any of it takes a restart.
 *
 * @param adminAsked whether the admin listener is to be on even where other machines reach the server
 */
record Launch(
        NetworkSettings settings,
        Pace pace,
        String heap,
        boolean adminAsked,
        String javaHome,
        String payara,
        String setupDigest) {
    private static final String DEFAULT_HEAP = "1g";

    static Launch plan(
            Home home, NetworkSettings settings, UpOptions options, Optional<Launch> running, Distribution distribution)
            throws IOException {
        boolean adminAsked = requireNonNullElse(
                options.openAdmin(), running.map(Launch::adminAsked).orElse(false));
        Stream<Path> setup = Stream.of(
                distribution.domainSetup(),
                distribution.loggingSetup(),
                distribution.compilerSetup(),
                home.root().resolve(HostConfig.OVERRIDES),
                home.adminPasswordFile(),
                home.remoteLedger(),
                home.trusted(),
                home.certificate(),
                home.certificateKey());
        // Without the admin listener, only a start can deploy.
        Stream<Path> deployed = opensAdmin(settings, adminAsked) ? Stream.empty() : Stream.of(distribution.ear());
        return new Launch(
                settings,
                options.fast() ? Pace.FAST : running.map(Launch::pace).orElse(Pace.NORMAL),
                Optional.ofNullable(options.heap())
                        .or(() -> running.map(Launch::heap))
                        .orElseGet(() -> Files.exists(home.heapFile())
                                ? TextFiles.read(home.heapFile()).strip()
                                : DEFAULT_HEAP),
                adminAsked,
                System.getProperty("java.home"),
                distribution.payaraName(),
                Distribution.digest(
                        Stream.concat(setup, deployed).filter(Files::exists).toArray(Path[]::new)));
    }

    /** The latest launch. */
    static Optional<Launch> read(Home home) {
        return read(home.launchFile());
    }

    /** An unreadable record counts as none, which costs only a restart. */
    static Optional<Launch> read(Path file) {
        try {
            return Files.exists(file) ? Optional.of(Json.parse(file, Launch.class)) : Optional.empty();
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    boolean opensAdmin() {
        return opensAdmin(settings, adminAsked);
    }

    /** What to ask for, to get this launch. */
    UpOptions options() {
        return new UpOptions(
                settings.port(),
                settings.blobbers(),
                settings.validators(),
                pace == Pace.FAST,
                heap,
                settings.reach(),
                adminAsked);
    }

    /** For a domain that asadmin runs. */
    Launch withAdmin() {
        return new Launch(settings, pace, heap, true, javaHome, payara, setupDigest);
    }

    Launch withJava(String other) {
        return new Launch(settings, pace, heap, adminAsked, other, payara, setupDigest);
    }

    private static boolean opensAdmin(NetworkSettings settings, boolean asked) {
        return asked || !settings.reach().isExposed();
    }

    void write(Home home) throws IOException {
        DurableFiles.write(home.launchFile(), Json.bytes(this));
    }
}
