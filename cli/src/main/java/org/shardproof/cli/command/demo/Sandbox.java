package org.shardproof.cli.command.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.local.Ports;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.payara.ServerProcess;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;

/** A new folder with homes in it, in which commands run as a user's would. None sees the user's own home or variables. */
final class Sandbox implements AutoCloseable {
    private final CommandContext.Program program;
    private final Path folder;
    private final Output output;
    private final List<Machine> machines = new CopyOnWriteArrayList<>();
    private final Thread onExit = new Thread(this::stopAll);
    private int nextPort;

    /** One home, which stands for a computer. */
    final class Machine {
        private final String name;
        private final Home home;

        private Machine(String name) {
            this.name = name;
            this.home = new Home(folder.resolve(name));
        }

        Home home() {
            return home;
        }

        /** Shows the command, and runs it. */
        JsonNode run(Object... arguments) {
            output.narrate("     " + name + "$ shardproof "
                    + Stream.of(arguments).map(String::valueOf).collect(Collectors.joining(" ")));
            return ask(arguments);
        }

        /** Returns what the command prints with {@code --json}, and throws if it fails. */
        JsonNode ask(Object... arguments) {
            StringWriter out = new StringWriter();
            StringWriter err = new StringWriter();
            int status = program.run(
                    Map.of("SHARDPROOF_HOME", home.root().toString(), "SHARDPROOF_SERVER_HEAP", "512m"),
                    new PrintWriter(out),
                    new PrintWriter(err),
                    Stream.concat(Stream.of(arguments).map(String::valueOf), Stream.of("--json"))
                            .toArray(String[]::new));
            ShardproofException.require(
                    status == 0,
                    ErrorCode.INVALID_OPERATION,
                    "'" + arguments[0] + "' failed in " + home.root() + ": "
                            + err.toString().strip());
            return Json.parse(out.toString(), JsonNode.class);
        }

        /** Without a notice to anybody, as in a fire. */
        void destroy() throws IOException {
            kill();
            DurableFiles.deleteTree(home.root());
        }

        private void kill() {
            new ServerProcess(home).find().ifPresent(server -> {
                server.destroyForcibly();
                ask("down");
            });
        }
    }

    Sandbox(CommandContext.Program program, @Nullable Path parent, int firstPort, Output output) throws IOException {
        String prefix = "shardproof-drill-";
        this.program = program;
        this.folder = (parent == null ? Files.createTempDirectory(prefix) : Files.createTempDirectory(parent, prefix))
                .toAbsolutePath();
        this.nextPort = firstPort;
        this.output = output;
        Runtime.getRuntime().addShutdownHook(onExit);
    }

    Path folder() {
        return folder;
    }

    /** {@code settings} is for a server's {@code settings.properties}. */
    Machine add(String name, String settings) throws IOException {
        Machine machine = new Machine(name);
        machine.home.create();
        DurableFiles.write(machine.home.root().resolve(HostConfig.OVERRIDES), settings.getBytes(UTF_8));
        machines.add(machine);
        return machine;
    }

    /** An address that no server of the sandbox has had. */
    String newUrl() {
        int port = Ports.firstFree(nextPort);
        nextPort = port + 10;
        return "http://127.0.0.1:" + port;
    }

    /** After a failure the folder stays instead, for its logs. */
    void remove() throws IOException {
        stopAll();
        DurableFiles.deleteTree(folder);
    }

    @Override
    public void close() {
        stopAll();
        Runtime.getRuntime().removeShutdownHook(onExit);
    }

    /** Nothing in them is worth a clean shutdown. */
    private void stopAll() {
        machines.forEach(Machine::kill);
    }
}
