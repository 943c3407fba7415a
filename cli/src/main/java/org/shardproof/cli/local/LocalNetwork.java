package org.shardproof.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.home.HomeLock;
import org.shardproof.cli.home.HostFiles;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.Pace;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.payara.BootDeployment;
import org.shardproof.cli.payara.Deployer;
import org.shardproof.cli.payara.Distribution;
import org.shardproof.cli.payara.DomainSetup;
import org.shardproof.cli.payara.LaunchConfig;
import org.shardproof.cli.payara.PayaraInstall;
import org.shardproof.cli.payara.ServerLog;
import org.shardproof.cli.payara.ServerProcess;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.ReservedSpace;
import org.shardproof.core.io.TextFiles;

/** Starts and stops the network in one home. Each operation does only what is still to do, and may be repeated. */
public final class LocalNetwork {
    private final Home home;
    private final Distribution distribution;
    private final ServerProcess process;
    private final SystemdUnit unit;

    public LocalNetwork(Home home, Distribution distribution) {
        this(home, distribution, new SystemdUnit(home, SystemdUnit.TIMEOUT));
    }

    LocalNetwork(Home home, Distribution distribution, SystemdUnit unit) {
        this.unit = unit;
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
                .filter(known -> usesOwnPayara() || isRunning())
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_RUNNING, HomeKind.of(home).whyNotServing(home)));
    }

    /** Creates, resumes or updates the network, and returns once the built EAR serves. */
    public RunningNetwork up(UpOptions options, Consumer<String> progress) {
        prepareHome();
        if (usesOwnPayara()) {
            progress.accept("Using the domain "
                    + TextFiles.read(home.ownDomainFile()).strip() + ", which asadmin starts and stops");
            return new RunningNetwork(
                    requireRunning(),
                    LaunchConfig.read(home).map(LaunchConfig::pace).orElse(Pace.NORMAL),
                    0);
        }
        Optional<RunningNetwork> served = HomeLock.holding(home, progress, () -> {
            LaunchConfig launch = plan(options);
            if (!unit.managesServer() || running(launch).isPresent()) {
                return Optional.of(serve(launch, progress));
            }
            stopFor(launch, progress);
            progress.accept("Waiting for systemd to start the server");
            unit.request(launch);
            return Optional.empty();
        });
        return served.orElseGet(() -> awaitUnit(progress));
    }

    /** As {@link #up}, for the systemd unit's {@code ExecStart}. What another {@code up} has asked for comes first. */
    public RunningNetwork upAsUnit(UpOptions options, Consumer<String> progress) {
        prepareHome();
        ShardproofException.require(
                !usesOwnPayara(),
                ErrorCode.INVALID_OPERATION,
                "this home's server is your own Payara, which asadmin starts");
        return HomeLock.holding(home, progress, () -> {
            UpOptions asked = unit.acceptRequest().map(LaunchConfig::options).orElse(options);
            try {
                check(asked);
                // A server that runs now is outside the unit, and systemd would not adopt it.
                process.stop();
                return serve(plan(asked), progress);
            } catch (ShardproofException e) {
                throw unit.recordFailure(e);
            } catch (IOException e) {
                throw unit.recordFailure(ShardproofException.io("start the server in " + home.root(), e));
            }
        });
    }

    /** As {@link #up}, but deploys nothing. An application that was deployed before starts with the server. */
    public RunningNetwork startServer(UpOptions options, Consumer<String> progress) {
        prepareHome();
        return HomeLock.holding(home, progress, () -> ensureStarted(plan(options), new ServerLog(home), progress));
    }

    /** Stores another address for the server's next start. Returns whether it differs from the present one. */
    public boolean setAddress(ServerAddress address, @Nullable Integer port) {
        ShardproofException.require(
                settings().isPresent(),
                ErrorCode.INVALID_OPERATION,
                home.root() + " has no server to move"
                        + (HomeKind.of(home) == HomeKind.CLIENT
                                ? "; to follow a ledger that has moved, use 'shardproof connect'"
                                : ""));
        return HomeLock.holding(home, line -> {}, () -> {
            NetworkSettings present = settings().orElseThrow();
            NetworkSettings next = present.at(address, port);
            if (!next.url().equals(present.url())) {
                HostConfig.checkNotPinned(home.root(), present.url().toString());
            }
            DomainSetup.listenerOf(home, next);
            Ports.requireFreeToMove(present, next);
            next.write(home);
            return !next.equals(present);
        });
    }

    /** Whether Payara's admin listener is on, or would be once the server runs. */
    public boolean isAdminOpen() {
        return usesOwnPayara()
                || settings().filter(known -> !known.address().isExposed()).isPresent()
                || (isRunning()
                        && LaunchConfig.read(home)
                                .filter(LaunchConfig::opensAdmin)
                                .isPresent());
    }

    /** Restarts the running server, if need be: Payara cannot open or close this listener while it runs. */
    public void setAdminOpen(boolean open, Consumer<String> progress) {
        boolean exposed = requireRunning().address().isExposed();
        ShardproofException.require(
                open || (exposed && !usesOwnPayara()),
                ErrorCode.INVALID_OPERATION,
                usesOwnPayara()
                        ? "this home's server is your own Payara, and asadmin needs its admin listener"
                        : "the admin listener stays open on a server that only this machine can reach");
        if (open != isAdminOpen()) {
            up(new UpOptions(null, null, null, false, null, ServerAddress.LOCAL, open), progress);
        }
    }

    /** Sets up a stopped domain that the operator runs, and deploys to, with asadmin. */
    public NetworkSettings prepareDomain(Path domain, UpOptions options) {
        ShardproofException.require(
                Files.exists(domain.resolve("config/domain.xml")),
                ErrorCode.NOT_FOUND,
                domain + " is not a Payara domain: it has no config/domain.xml");
        prepareHome();
        return HomeLock.holding(home, line -> {}, () -> {
            LaunchConfig launch = LaunchConfig.plan(home, check(options), options, Optional.empty(), distribution)
                    .withAdmin();
            HostFiles.requireIntact(home);
            Ports.requireFree(launch.settings(), settings().isEmpty());
            HostFiles.write(home, launch.settings(), launch.pace(), true);
            new DomainSetup(home, distribution, domain).apply(launch);
            DurableFiles.write(home.ownDomainFile(), (domain.toAbsolutePath().normalize() + "\n").getBytes(UTF_8));
            launch.write(home);
            launch.settings().write(home);
            return launch.settings();
        });
    }

    /** Whether the server is a Payara that the operator runs, and this program neither starts nor stops. */
    public boolean usesOwnPayara() {
        return Files.exists(home.ownDomainFile());
    }

    /** Removes the application, if it is deployed, from the running server. The nodes' data stays. */
    public void undeploy() {
        NetworkSettings settings = requireRunning();
        HomeLock.holding(home, line -> {}, () -> {
            Deployer server = new Deployer(home, settings, this::isRunning, new ServerLog(home));
            server.awaitStart();
            server.undeploy();
            return settings;
        });
    }

    /** Stops the server and waits for it to end. Returns whether it was running. */
    public boolean down() {
        ShardproofException.require(
                !usesOwnPayara(),
                ErrorCode.INVALID_OPERATION,
                "this home's server is your own Payara; stop it with 'asadmin stop-domain'");
        if (!Files.isDirectory(home.root())) {
            return false;
        }
        return HomeLock.holding(home, line -> {}, () -> {
            unit.cancelRequest();
            return process.stop();
        });
    }

    private void prepareHome() {
        home.requireUsableByServer();
        home.create();
        new ReservedSpace(home.root()).releaseIfShort();
    }

    private LaunchConfig plan(UpOptions options) throws IOException {
        Optional<LaunchConfig> running = process.find().flatMap(handle -> LaunchConfig.read(home));
        LaunchConfig launch = LaunchConfig.plan(home, check(options), options, running, distribution);
        // The unit chooses its own JDK, whichever this command runs on.
        return running.filter(any -> unit.managesServer())
                .map(current -> launch.withJava(current.javaHome()))
                .orElse(launch);
    }

    /** What the server would be with those options, unless it cannot become that. */
    public NetworkSettings settingsWith(UpOptions options) {
        Optional<NetworkSettings> stored = settings();
        NetworkSettings settings =
                stored.orElseGet(() -> NetworkSettings.initial(options)).with(options);
        stored.filter(any -> !Files.exists(home.neverServedMarker()))
                .ifPresent(existing -> existing.requireCanBecome(settings));
        return settings;
    }

    /** Refuses what is wrong before a running server is stopped for it. */
    private NetworkSettings check(UpOptions options) {
        NetworkSettings settings = settingsWith(options);
        ShardproofException.require(
                !settings.hostsLedger() || !Files.exists(home.ledgerLocationFile()),
                ErrorCode.INVALID_OPERATION,
                home.root()
                        + " is connected to a ledger elsewhere; add nodes to that with 'shardproof join', or set SHARDPROOF_HOME for a network of your own");
        HostConfig.checkOverrides(home.root());
        DomainSetup.listenerOf(home, settings);
        home.adminPassword();
        home.consolePassword();
        return settings;
    }

    private RunningNetwork awaitUnit(Consumer<String> progress) {
        unit.awaitPickup();
        return HomeLock.holding(home, line -> {}, () -> {
            Optional<LaunchConfig> unanswered = LaunchConfig.read(unit.requestFile());
            if (unit.cancelRequest() && unanswered.isPresent()) {
                progress.accept("Warning: shardproof.path did not start the unit, so the server starts outside systemd;"
                        + " 'systemctl start shardproof' hands it back");
                unit.markUnmanaged();
                return serve(plan(unanswered.get().options()), progress);
            }
            ProcessHandle handle =
                    process.find().filter(any -> !unit.hasFailed()).orElseThrow(unit::whyNotStarted);
            LaunchConfig started = LaunchConfig.read(home).orElseThrow(unit::whyNotStarted);
            return new RunningNetwork(started.settings(), started.pace(), handle.pid());
        });
    }

    private RunningNetwork serve(LaunchConfig launch, Consumer<String> progress) throws IOException {
        Path ear = distribution.ear();
        ServerLog log = new ServerLog(home);
        RunningNetwork network = ensureStarted(launch, log, progress);
        Deployer server = server(network.settings(), network.pid(), log);
        if (launch.opensAdmin()) {
            server.serve(ear, progress);
        } else {
            server.awaitServing();
        }
        Files.deleteIfExists(home.neverServedMarker());
        DurableFiles.write(home.heapFile(), (launch.heap() + "\n").getBytes(UTF_8));
        return network;
    }

    /** The server, if it needs no restart for this launch. */
    private Optional<ProcessHandle> running(LaunchConfig launch) {
        return process.find()
                .filter(any -> LaunchConfig.read(home).filter(launch::equals).isPresent())
                .filter(handle -> launch.opensAdmin()
                        || !server(launch.settings(), handle.pid(), new ServerLog(home))
                                .lacksApplication());
    }

    private void stopFor(LaunchConfig launch, Consumer<String> progress) throws IOException {
        HostFiles.requireIntact(home);
        if (isRunning()) {
            progress.accept("Stopping the server, because its settings or its program have changed");
        }
        process.stop();
        Ports.requireFree(launch.settings(), settings().isEmpty());
    }

    private RunningNetwork ensureStarted(LaunchConfig launch, ServerLog log, Consumer<String> progress)
            throws IOException {
        Optional<NetworkSettings> stored = settings();
        NetworkSettings settings = launch.settings();
        Optional<ProcessHandle> running = running(launch);
        ProcessHandle handle;
        if (running.isPresent()) {
            handle = running.get();
            process.record(handle);
        } else {
            stopFor(launch, progress);
            handle = start(launch, stored.isEmpty(), progress);
        }
        try {
            Deployer server = server(settings, handle.pid(), log);
            if (launch.opensAdmin()) {
                server.awaitStart();
            } else if (running.isEmpty()) {
                server.awaitBootDeployment();
            }
        } catch (ShardproofException e) {
            process.stop();
            throw e;
        }
        // A new network is tied to its port only now that the port has proved usable.
        if (stored.isEmpty()) {
            remember(settings);
        }
        return new RunningNetwork(settings, launch.pace(), handle.pid());
    }

    private ProcessHandle start(LaunchConfig launch, boolean isNew, Consumer<String> progress) throws IOException {
        NetworkSettings settings = launch.settings();
        HostFiles.write(home, settings, launch.pace(), launch.opensAdmin());
        // Nodes store data and register as soon as the application starts, so if the server starts it, they are
        // recorded first.
        if (!isNew || !launch.opensAdmin()) {
            remember(settings);
        }
        Path installRoot = PayaraInstall.ensure(home, distribution, progress);
        PayaraInstall.hideVersion(installRoot, settings.address().isExposed());
        new DomainSetup(home, distribution, home.domain()).apply(launch);
        launch.write(home);
        progress.accept("Starting Payara on port " + settings.port());
        return process.start(
                installRoot,
                launch.javaHome(),
                launch.opensAdmin() ? List.of() : BootDeployment.prepare(home, distribution.ear()));
    }

    private void remember(NetworkSettings settings) throws IOException {
        if (!Files.exists(home.settingsFile())) {
            DurableFiles.write(home.neverServedMarker(), new byte[0]);
        }
        settings.write(home);
    }

    private Deployer server(NetworkSettings settings, long pid, ServerLog log) {
        Optional<ProcessHandle> handle = ProcessHandle.of(pid);
        return new Deployer(
                home, settings, () -> handle.filter(process::isAlive).isPresent(), log);
    }
}
