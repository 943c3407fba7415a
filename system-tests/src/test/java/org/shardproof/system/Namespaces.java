package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.cli.home.Home;
import org.shardproof.testing.CommandResult;

/** Machines that are network namespaces on one bridge, which reaches nothing else. Machine NAME is at NAME.example. */
final class Namespaces implements AutoCloseable {
    private static final String HOLD = "echo ready; exec cat";

    private final Path folder;
    private final List<String> names;
    private final List<Process> holders = new ArrayList<>();

    Namespaces(Path folder, String... names) {
        this.folder = folder;
        this.names = List.of(names);
    }

    static boolean areAvailable() {
        return Cli.SHARED.shell("unshare -rnm ip link add lan type bridge").status() == 0;
    }

    /** The first machine has the bridge. */
    void start() throws IOException {
        Path hosts = Files.writeString(
                folder.resolve("hosts"),
                names.stream()
                        .map(name -> address(name) + " " + name + ".example\n")
                        .collect(Collectors.joining(
                                "",
                                "127.0.0.1 localhost "
                                        + Cli.SHARED.shell("uname -n").out(),
                                "")));
        String first = names.get(0);
        hold(Stream.of("unshare", "-rnm"));
        shell(first, "mount --bind \"$1\" /etc/hosts; ip link add lan type bridge", hosts)
                .succeeded();
        for (String name : names.subList(1, names.size())) {
            long pid = hold(Stream.concat(entering(first), Stream.of("unshare", "-n")));
            shell(
                            first,
                            "ip link add $1 type veth peer name lan netns $2; ip link set $1 master lan up",
                            "to-" + name,
                            pid)
                    .succeeded();
        }
        names.forEach(name -> shell(
                        name, "ip link set lo up; ip address add $1/24 dev lan; ip link set lan up", address(name))
                .succeeded());
    }

    /** The launcher, on that machine and in that home. */
    CommandResult run(String name, Home home, Object... arguments) {
        return enter(name, home, Stream.concat(Stream.of(Cli.SHARED.launcher()), Stream.of(arguments)));
    }

    CommandResult shell(String name, String line, Object... arguments) {
        return enter(name, new Home(folder), Stream.concat(Stream.of("bash", "-ec", line, "-"), Stream.of(arguments)));
    }

    @Override
    public void close() {
        holders.forEach(Process::destroy);
    }

    private CommandResult enter(String name, Home home, Stream<?> command) {
        return new Cli(
                        Path.of("env"),
                        Cli.SHARED.with("SHARDPROOF_HOME", home.root()).environment())
                .run(Stream.concat(entering(name), command).toArray());
    }

    private Stream<String> entering(String name) {
        long pid = holders.get(names.indexOf(name)).pid();
        return Stream.of("nsenter", "-t", Long.toString(pid), "-U", "-n", "-m", "--preserve-credentials");
    }

    /** A namespace lasts as long as its process, which ends with this JVM at the latest. */
    private long hold(Stream<String> command) throws IOException {
        Process holder = new ProcessBuilder(
                        Stream.concat(command, Stream.of("sh", "-c", HOLD)).toList())
                .redirectErrorStream(true)
                .start();
        holders.add(holder);
        assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("ready");
        return holder.pid();
    }

    private String address(String name) {
        return "10.9.0." + (names.indexOf(name) + 1);
    }
}
