package org.shardproof.cli.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
        started.forEach(Process::destroyForcibly);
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
    void onlyARunningServerKeepsItsPaceAndHeap() throws IOException {
        NetworkSettings settings = NetworkSettings.DEFAULTS;
        Launch fast = Launch.plan(
                home, settings, new UpOptions(null, null, null, true, "2G"), Launch.read(home), distribution);
        fast.write(home);

        assertThat(Launch.plan(home, settings, UpOptions.DEFAULTS, Launch.read(home), distribution))
                .isEqualTo(fast);
        assertThat(Launch.plan(home, settings, UpOptions.DEFAULTS, Optional.empty(), distribution))
                .returns(Pace.NORMAL, Launch::pace)
                .returns("1g", Launch::heap);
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

    private Process startIdleServer(Home owner) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        new ServerProcess(owner).mark(),
                        "-cp",
                        "target/test-classes",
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
