package org.shardproof.cli.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.cli.CommandRun;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.Pace;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.payara.Distribution;
import org.shardproof.cli.payara.LaunchConfig;
import org.shardproof.cli.payara.Polling;
import org.shardproof.cli.payara.ServerProcess;

/** What happens before Payara would start, and which process counts as the server. */
class LocalNetworkTest {
    @TempDir
    Path directory;

    private final List<Process> started = new ArrayList<>();
    private Home home;
    private Distribution distribution;
    private LocalNetwork network;

    @BeforeEach
    void createHome() throws IOException {
        Path dist = Files.createDirectories(directory.resolve("dist/domain")).getParent();
        for (String name : List.of(
                "shardproof.ear",
                "payara-6.zip",
                "domain/local-domain.xsl",
                "domain/compiler.json",
                "domain/local-logging.properties")) {
            Files.createFile(dist.resolve(name));
        }
        home = new Home(Files.createDirectory(directory.resolve("home")));
        distribution = new Distribution(dist);
        network = new LocalNetwork(home, distribution);
    }

    @AfterEach
    void endProcesses() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void aBusyPortIsNamedAndNotRemembered() throws IOException {
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            UpOptions options = new UpOptions(busy.getLocalPort(), null, null, false, null);

            assertThatThrownBy(() -> network.up(options, line -> {}))
                    .hasMessage("port " + busy.getLocalPort() + " is in use; choose another with --port");
        }
        assertThat(network.settings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"9601, 6, 3, cannot move to 9601", "9600, 5, 3, has 6 blobbers", "9600, 7, 2, has 3 validators"})
    void aNetworkNeitherMovesNorShrinks(int port, int blobbers, int validators, String message) throws IOException {
        NetworkSettings settings = new NetworkSettings(9600, 6, 3);
        settings.write(home);

        assertThatThrownBy(() -> network.up(new UpOptions(port, blobbers, validators, false, null), line -> {}))
                .hasMessageContaining(message);
        assertThat(network.settings()).contains(settings);
    }

    @Test
    void aServerThatIsRelocatedTakesItsNewUrlsPortUnlessAProxyHadTheOldOne() throws IOException {
        int port = Ports.firstFree(19_700);
        ServerAddress there = new ServerAddress("http://localhost:" + port, "", "");
        new NetworkSettings(9600, 6, 3).write(home);

        assertThat(network.setAddress(there, null)).isTrue();
        assertThat(network.setAddress(there, null)).as("again").isFalse();
        assertThat(network.settings()).contains(new NetworkSettings(port, 6, 3, there));
        assertThatThrownBy(() -> network.setAddress(ServerAddress.LOCAL, port + 10))
                .hasMessageContaining("with --url");

        network.setAddress(new ServerAddress("https://proxy.invalid", "", ""), null);
        network.setAddress(new ServerAddress("https://other.invalid:8443", "", ""), null);
        assertThat(network.settings().orElseThrow().port()).isEqualTo(port);
    }

    @Test
    void aRelocationThatCannotWorkChangesNothing() throws IOException {
        NetworkSettings settings = new NetworkSettings(9600, 6, 3);
        settings.write(home);

        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            assertThatThrownBy(() -> network.setAddress(ServerAddress.LOCAL, busy.getLocalPort()))
                    .hasMessageContaining("is in use");
        }
        Files.writeString(home.root().resolve("settings.properties"), "ledger.url=http://127.0.0.1:9600\n");
        assertThatThrownBy(() -> network.setAddress(ServerAddress.LOCAL, Ports.firstFree(19_700)))
                .hasMessageContaining("has the present address in ledger.url");
        assertThat(network.settings()).contains(settings);
    }

    @Test
    void onlyARunningServerKeepsItsPaceButEveryOneTheHeapThatServed() throws IOException {
        NetworkSettings settings = NetworkSettings.DEFAULTS;
        LaunchConfig fast = LaunchConfig.plan(
                home, settings, new UpOptions(null, null, null, true, "2G"), LaunchConfig.read(home), distribution);
        fast.write(home);

        assertThat(LaunchConfig.plan(home, settings, UpOptions.DEFAULTS, LaunchConfig.read(home), distribution))
                .isEqualTo(fast);
        assertThat(LaunchConfig.plan(home, settings, UpOptions.DEFAULTS, Optional.empty(), distribution))
                .returns(Pace.NORMAL, LaunchConfig::pace)
                .returns("1g", LaunchConfig::heap);
        Files.writeString(home.heapFile(), "3g\n");
        assertThat(plan(settings, Optional.empty()).heap()).isEqualTo("3g");
    }

    @ParameterizedTest
    @CsvSource({
        "'', '', true",
        "https://localhost:9400, ::1, true",
        "https://127.0.0.1:9400, 0.0.0.0, false",
        "https://proxy.example, '', false",
        "https://127.example, '', false"
    })
    void theAdminListenerIsOnOnlyWhereNoOtherMachineReaches(String url, String listen, boolean on) throws IOException {
        NetworkSettings settings = new NetworkSettings(9400, 2, 1, new ServerAddress(url, listen, ""));
        LaunchConfig local = plan(NetworkSettings.DEFAULTS, Optional.empty());
        LaunchConfig launch = plan(settings, Optional.of(local));

        assertThat(launch.opensAdmin()).isEqualTo(on);
        assertThat(plan(settings, Optional.of(launch.withAdmin())).opensAdmin()).isTrue();
        Files.writeString(distribution.ear(), "another build");
        assertThat(plan(settings, Optional.of(launch)).equals(launch))
                .as("only the admin listener can deploy without a restart")
                .isEqualTo(on);
    }

    @Test
    void underSystemdUpLeavesTheStartToTheUnitAndTellsWhyThatFailed() throws Exception {
        SystemdUnit unit = managingUnit(SystemdUnit.TIMEOUT);
        Process old = startIdleServer(home);

        CompletableFuture<RunningNetwork> up = CompletableFuture.supplyAsync(
                () -> network.up(new UpOptions(null, null, null, false, "2g"), line -> {}));
        Polling.until(SystemdUnit.TIMEOUT, () -> up.isDone() || Files.exists(unit.requestFile()));

        assertThat(old.isAlive()).isFalse();
        assertThat(LaunchConfig.read(unit.requestFile()).map(LaunchConfig::heap))
                .contains("2g");
        // This distribution's Payara is an empty file.
        Throwable cause = catchThrowable(() -> network.upAsUnit(UpOptions.DEFAULTS, line -> {}));
        assertThatThrownBy(up::join).hasMessageEndingWith("systemd could not start the server: " + cause.getMessage());
        assertThat(unit.requestFile()).doesNotExist();
    }

    @Test
    void aUnitThatIsGoneIsForgotten() throws IOException {
        SystemdUnit unit = managingUnit(Duration.ZERO);
        List<String> progress = new ArrayList<>();

        assertThatThrownBy(() -> new LocalNetwork(home, distribution, unit).up(UpOptions.DEFAULTS, progress::add))
                .hasMessageContaining("zip");

        assertThat(progress).anyMatch(line -> line.contains("starts outside systemd"));
        assertThat(unit.managesServer()).isFalse();
        assertThat(unit.requestFile()).doesNotExist();
    }

    @Test
    void theUnitsWatchTheFileThatUpWrites() {
        Path request = new SystemdUnit(new Home(Path.of("/var/lib/shardproof")), Duration.ZERO).requestFile();

        assertThat(Path.of("src/main/dist/shardproof.path")).content().contains("\nPathExists=" + request + "\n");
        assertThat(Path.of("src/main/dist/shardproof.service"))
                .content()
                .containsPattern("\nWants=.*shardproof.path")
                .contains("shardproof up --systemd\n")
                .doesNotContain("ExecStop=");
    }

    @Test
    void anExecStopForAServerThatHasEndedLeavesTheNextOneRunning() throws IOException {
        Process next = startIdleServer(home);
        Map<String, String> environment =
                new HashMap<>(Map.of("SHARDPROOF_HOME", home.root().toString(), "SERVICE_RESULT", "success"));

        assertThat(CommandRun.of(environment, "down").status()).isZero();
        assertThat(network.isRunning()).isTrue();

        environment.put("MAINPID", String.valueOf(next.pid()));
        assertThat(CommandRun.of(environment, "down").status()).isZero();
        assertThat(network.isRunning()).isFalse();
    }

    @Test
    void aStoppedNetworkSaysHowToStartIt() throws IOException {
        NetworkSettings.DEFAULTS.write(home);

        assertThatThrownBy(network::requireRunning).hasMessageContaining("start it with 'shardproof up'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "not a number", "99999999999999999999"})
    void aMeaninglessPidFileIsHarmless(String content) throws IOException {
        Files.writeString(home.pidFile(), content);

        assertThat(network.down()).isFalse();
        assertThat(home.pidFile()).doesNotExist();
    }

    @Test
    void aStalePidThatIsNowAnotherHomesServerIsLeftAlone() throws IOException {
        Process other = startIdleServer(new Home(directory.resolve("other")));
        Files.writeString(home.pidFile(), other.pid() + "\n");

        assertThat(network.isRunning()).isFalse();
        assertThat(network.down()).isFalse();
        assertThat(other.isAlive()).isTrue();
    }

    @Test
    void theServerIsStoppedThroughAnyPathToItsHomeAndWithoutAPidFile() throws IOException {
        startIdleServer(home);
        Home alias = new Home(Files.createSymbolicLink(directory.resolve("alias"), home.root()));

        assertThat(network.isRunning()).isTrue();
        assertThat(new LocalNetwork(alias, distribution).down()).isTrue();
        assertThat(network.isRunning()).isFalse();
    }

    private LaunchConfig plan(NetworkSettings settings, Optional<LaunchConfig> running) throws IOException {
        return LaunchConfig.plan(home, settings, UpOptions.DEFAULTS, running, distribution);
    }

    private SystemdUnit managingUnit(Duration timeout) throws IOException {
        int port = IntStream.range(23_000, 24_000)
                .filter(first -> isFree(first) && isFree(first + 1))
                .findFirst()
                .orElseThrow();
        new NetworkSettings(port, 2, 1).write(home);
        SystemdUnit unit = new SystemdUnit(home, timeout);
        unit.acceptRequest();
        return unit;
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }

    private Process startIdleServer(Home owner) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        new ServerProcess(owner).mark(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Idle.class.getName())
                .start();
        started.add(process);
        assertThat(process.inputReader().readLine()).isEqualTo("ready");
        return process;
    }

    static final class Idle {
        public static void main(String[] arguments) throws IOException {
            System.out.println("ready");
            System.in.read();
        }
    }
}
