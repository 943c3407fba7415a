package org.shardproof.cli.payara;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.Pace;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.TextFiles;

/**
 * Everything that is fixed when the server starts. A change in any of it takes a restart.
 *
 * @param adminAsked whether the admin listener is to be on even where other machines reach the server
 */
public record LaunchConfig(
        NetworkSettings settings,
        Pace pace,
        String heap,
        boolean adminAsked,
        String javaHome,
        String payara,
        Hash setupDigest) {
    private static final String DEFAULT_HEAP = "1g";

    public static LaunchConfig plan(
            Home home,
            NetworkSettings settings,
            UpOptions options,
            Optional<LaunchConfig> running,
            Distribution distribution)
            throws IOException {
        boolean adminAsked = requireNonNullElse(
                options.openAdmin(), running.map(LaunchConfig::adminAsked).orElse(false));
        Stream<Path> setup = Stream.of(
                distribution.domainSetup(),
                distribution.loggingSetup(),
                distribution.compilerSetup(),
                home.root().resolve(HostConfig.OVERRIDES),
                home.adminPasswordFile(),
                home.ledgerLocationFile(),
                home.trusted(),
                home.certificate(),
                home.certificateKey());
        // Without the admin listener, only a start can deploy.
        Stream<Path> deployed = opensAdmin(settings, adminAsked) ? Stream.empty() : Stream.of(distribution.ear());
        // The ledger's server writes this file as it starts.
        Stream<Path> joined =
                settings.hostsLedger() ? Stream.empty() : Stream.of(home.tls().authorityFile());
        return new LaunchConfig(
                settings,
                options.fast() ? Pace.FAST : running.map(LaunchConfig::pace).orElse(Pace.NORMAL),
                Optional.ofNullable(options.heap())
                        .or(() -> running.map(LaunchConfig::heap))
                        .orElseGet(() -> Files.exists(home.heapFile())
                                ? TextFiles.read(home.heapFile()).strip()
                                : DEFAULT_HEAP),
                adminAsked,
                System.getProperty("java.home"),
                distribution.payaraName(),
                Distribution.digest(Stream.of(setup, deployed, joined)
                        .flatMap(files -> files)
                        .filter(Files::exists)
                        .toArray(Path[]::new)));
    }

    /** The latest launch. */
    public static Optional<LaunchConfig> read(Home home) {
        return read(home.launchFile());
    }

    /** An unreadable record counts as none, which costs only a restart. */
    public static Optional<LaunchConfig> read(Path file) {
        try {
            return Files.exists(file) ? Optional.of(Json.parse(file, LaunchConfig.class)) : Optional.empty();
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    public boolean opensAdmin() {
        return opensAdmin(settings, adminAsked);
    }

    /** The options of an {@code up} that gives this configuration. */
    public UpOptions options() {
        return new UpOptions(
                settings.port(),
                settings.blobbers(),
                settings.validators(),
                pace == Pace.FAST,
                heap,
                settings.address(),
                adminAsked);
    }

    /** For a domain that asadmin runs. */
    public LaunchConfig withAdmin() {
        return new LaunchConfig(settings, pace, heap, true, javaHome, payara, setupDigest);
    }

    public LaunchConfig withJava(String other) {
        return new LaunchConfig(settings, pace, heap, adminAsked, other, payara, setupDigest);
    }

    private static boolean opensAdmin(NetworkSettings settings, boolean asked) {
        return asked || !settings.address().isExposed();
    }

    public void write(Home home) throws IOException {
        DurableFiles.write(home.launchFile(), Json.bytes(this));
    }
}
