package org.shardproof.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Reserve;
import org.shardproof.core.io.TextFiles;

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
                .filter(known -> isForeign() || isRunning())
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_RUNNING,
                        "the network in " + home.root() + " is not running; start it with 'shardproof up'"));
    }

    /** Creates, resumes or updates the network, and returns once the built EAR serves. */
    public RunningNetwork up(UpOptions options, Consumer<String> progress) {
        prepareHome();
        if (isForeign()) {
            progress.accept("Using the domain "
                    + TextFiles.read(home.foreignDomain()).strip() + ", which asadmin starts and stops");
            return new RunningNetwork(
                    requireRunning(), Launch.read(home).map(Launch::pace).orElse(Pace.NORMAL), 0);
        }
        return HomeLock.holding(home, progress, () -> {
            check(options);
            Path ear = distribution.ear();
            ServerLog log = new ServerLog(home);
            RunningNetwork network = ensureStarted(options, log, progress);
            server(network.settings(), network.pid(), log).serve(ear, progress);
            Files.deleteIfExists(home.untried());
            return network;
        });
    }

    /** As {@link #up}, but deploys nothing. An application that was deployed before starts with the server. */
    public RunningNetwork startServer(UpOptions options, Consumer<String> progress) {
        prepareHome();
        return HomeLock.holding(home, progress, () -> ensureStarted(options, new ServerLog(home), progress));
    }

    /** Sets up a stopped domain that the operator runs, and deploys to, with asadmin. */
    public NetworkSettings prepare(Path domain, UpOptions options) {
        ShardproofException.require(
                Files.exists(domain.resolve("config/domain.xml")),
                ErrorCode.NOT_FOUND,
                domain + " is not a Payara domain: it has no config/domain.xml");
        prepareHome();
        return HomeLock.holding(home, line -> {}, () -> {
            Launch launch = plan(options, Optional.empty());
            HostFiles.requireIntact(home);
            Ports.requireFree(launch.settings(), settings().isEmpty());
            HostFiles.write(home, launch.settings(), launch.pace());
            new DomainSetup(home, distribution, domain).apply(launch.settings(), launch.heap());
            DurableFiles.write(home.foreignDomain(), (domain.toAbsolutePath().normalize() + "\n").getBytes(UTF_8));
            launch.write(home);
            launch.settings().write(home);
            return launch.settings();
        });
    }

    /** Whether the server is the operator's own Payara. */
    public boolean isForeign() {
        return Files.exists(home.foreignDomain());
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
        ShardproofException.require(
                !isForeign(),
                ErrorCode.INVALID_OPERATION,
                "this home's server is your own Payara; stop it with 'asadmin stop-domain'");
        if (!Files.isDirectory(home.root())) {
            return false;
        }
        return HomeLock.holding(home, line -> {}, process::stop);
    }

    private void prepareHome() {
        home.requireUsableByServer();
        home.create();
        new Reserve(home.root()).releaseIfShort();
    }

    private Launch plan(UpOptions options, Optional<Launch> running) throws IOException {
        return Launch.plan(home, check(options), options, running, distribution);
    }

    /** Refuses what is wrong before a running server is stopped for it. */
    private NetworkSettings check(UpOptions options) {
        Optional<NetworkSettings> stored = settings();
        NetworkSettings settings =
                stored.orElseGet(() -> NetworkSettings.initial(options)).with(options);
        stored.filter(any -> !Files.exists(home.untried())).ifPresent(existing -> existing.requireCanBecome(settings));
        ShardproofException.require(
                !settings.hostsLedger() || !Files.exists(home.remoteLedger()),
                ErrorCode.INVALID_OPERATION,
                home.root()
                        + " is connected to a ledger elsewhere; add nodes to that with 'shardproof join', or set SHARDPROOF_HOME for a network of your own");
        HostConfig.checkOverrides(home.root());
        DomainSetup.listenerOf(home, settings);
        home.adminPassword();
        home.consolePassword();
        return settings;
    }

    private RunningNetwork ensureStarted(UpOptions options, ServerLog log, Consumer<String> progress)
            throws IOException {
        Optional<NetworkSettings> stored = settings();
        Optional<ProcessHandle> running = process.find();
        Optional<Launch> current = running.flatMap(handle -> Launch.read(home));
        Launch launch = plan(options, current);
        NetworkSettings settings = launch.settings();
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
            DurableFiles.write(home.untried(), new byte[0]);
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
        new DomainSetup(home, distribution, home.domain()).apply(settings, launch.heap());
        launch.write(home);
        progress.accept("Starting Payara on port " + settings.port());
        return process.start(installRoot, launch.javaHome());
    }

    private Server server(NetworkSettings settings, long pid, ServerLog log) {
        Optional<ProcessHandle> handle = ProcessHandle.of(pid);
        return new Server(home, settings, () -> handle.filter(process::isAlive).isPresent(), log);
    }
}
