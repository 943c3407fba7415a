package org.shardproof.cli.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Starts and stops the network in one home. Each operation does only what is still to do, and may be repeated. */
public final class LocalNetwork {
    private final Home home;
    private final Distribution distribution;
    private final ServerProcess process;

    public LocalNetwork(Home home, Distribution distribution) {
        this.home = home;
        this.distribution = distribution;
        this.process = new ServerProcess(home);
    }

    public Home home() {
        return home;
    }

    /** Empty until the server has started once. */
    public Optional<NetworkSettings> settings() {
        return NetworkSettings.read(home);
    }

    /** Whether the server's process exists; it may still be starting. */
    public boolean isRunning() {
        return process.find().isPresent();
    }

    /** For commands that need the network: fails with advice when it is stopped. */
    public NetworkSettings requireRunning() {
        return settings()
                .filter(known -> isRunning())
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.UNAVAILABLE,
                        "the network in " + home.root() + " is not running; start it with 'shardproof up'"));
    }

    /** Creates, resumes or updates the network, and returns once the built EAR serves. */
    public RunningNetwork up(UpOptions options, Consumer<String> progress) {
        Path ear = distribution.ear();
        prepareHome();
        return HomeLock.holding(home, progress, () -> {
            ServerLog log = new ServerLog(home);
            RunningNetwork network = ensureStarted(options, log, progress);
            server(network.settings(), network.pid(), log).serve(ear, progress);
            return network;
        });
    }

    /** As {@link #up}, but deploys nothing. An application that was deployed before starts with the server. */
    public RunningNetwork startServer(UpOptions options, Consumer<String> progress) {
        prepareHome();
        return HomeLock.holding(home, progress, () -> ensureStarted(options, new ServerLog(home), progress));
    }

    /** Removes the application, if it is deployed, from the running server. The nodes' data stays. */
    public void undeploy() {
        NetworkSettings settings = requireRunning();
        HomeLock.holding(home, line -> {}, () -> {
            Server server = new Server(home, settings, this::isRunning, new ServerLog(home));
            server.awaitStart();
            server.undeploy();
            return settings;
        });
    }

    /** Stops the server and waits for it to end. Returns whether it was running. */
    public boolean down() {
        if (!Files.isDirectory(home.root())) {
            return false;
        }
        return HomeLock.holding(home, line -> {}, process::stop);
    }

    private void prepareHome() {
        home.requireUsableByServer();
        home.create();
    }

    private RunningNetwork ensureStarted(UpOptions options, ServerLog log, Consumer<String> progress)
            throws IOException {
        Optional<NetworkSettings> stored = settings();
        NetworkSettings settings = stored.orElse(NetworkSettings.DEFAULTS).with(options);
        stored.ifPresent(existing -> existing.requireCanBecome(settings));

        Optional<ProcessHandle> running = process.find();
        Optional<Launch> current = running.flatMap(handle -> Launch.read(home));
        Launch launch = Launch.plan(settings, options, current, distribution);
        ProcessHandle handle;
        if (current.filter(launch::equals).isPresent()) {
            handle = running.orElseThrow();
            process.record(handle);
        } else {
            HostFiles.requireIntact(home);
            if (running.isPresent()) {
                progress.accept("Stopping the server, because its settings have changed");
            }
            process.stop();
            handle = start(launch, stored.isEmpty(), progress);
        }
        try {
            server(settings, handle.pid(), log).awaitStart();
        } catch (ShardproofException e) {
            process.stop();
            throw e;
        }
        // A new network is tied to its port only now that the port has proved usable.
        if (stored.isEmpty()) {
            settings.write(home);
        }
        return new RunningNetwork(settings, launch.pace(), handle.pid());
    }

    private ProcessHandle start(Launch launch, boolean isNew, Consumer<String> progress) throws IOException {
        NetworkSettings settings = launch.settings();
        Ports.requireFree(settings, isNew);
        HostFiles.write(home, settings, launch.pace());
        // Added nodes register as soon as the deployed application starts, so they are recorded first.
        if (!isNew) {
            settings.write(home);
        }
        Path installRoot = PayaraInstall.ensure(home, distribution, progress);
        new DomainXml(home.domainXml())
                .configure(distribution.domainSetup(), settings.port(), launch.heap(), home.hostProperties());
        launch.write(home);
        progress.accept("Starting Payara on port " + settings.port());
        return process.start(installRoot, launch.javaHome());
    }

    private Server server(NetworkSettings settings, long pid, ServerLog log) {
        Optional<ProcessHandle> handle = ProcessHandle.of(pid);
        return new Server(home, settings, () -> handle.filter(process::isAlive).isPresent(), log);
    }
}
