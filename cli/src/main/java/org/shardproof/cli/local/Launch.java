package org.shardproof.cli.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;

/** Everything that is fixed when the server starts. A change in any of it takes a restart. */
record Launch(NetworkSettings settings, Pace pace, String heap, String javaHome, String payara, String setupDigest) {
    private static final String DEFAULT_HEAP = "1g";

    static Launch plan(
            Home home, NetworkSettings settings, UpOptions options, Optional<Launch> running, Distribution distribution)
            throws IOException {
        return new Launch(
                settings,
                options.fast() ? Pace.FAST : running.map(Launch::pace).orElse(Pace.NORMAL),
                Optional.ofNullable(options.heap())
                        .or(() -> running.map(Launch::heap))
                        .orElse(DEFAULT_HEAP),
                System.getProperty("java.home"),
                distribution.payaraName(),
                Distribution.digest(Stream.of(
                                distribution.domainSetup(),
                                distribution.loggingSetup(),
                                distribution.compilerSetup(),
                                home.root().resolve(HostConfig.OVERRIDES),
                                home.adminPasswordFile(),
                                home.remoteLedger(),
                                home.trusted(),
                                home.certificate(),
                                home.certificateKey())
                        .filter(Files::exists)
                        .toArray(Path[]::new)));
    }

    /** The latest launch. An unreadable record counts as none, which costs only a restart. */
    static Optional<Launch> read(Home home) {
        try {
            return Files.exists(home.launchFile())
                    ? Optional.of(Json.parse(home.launchFile(), Launch.class))
                    : Optional.empty();
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    void write(Home home) throws IOException {
        DurableFiles.write(home.launchFile(), Json.bytes(this));
    }
}
