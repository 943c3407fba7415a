package org.shardproof.cli.command.demo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.command.server.ServerOptions;
import org.shardproof.cli.command.server.UpCommand;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.cli.output.Output;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description =
                "Store files, delete a folder and restore it, destroy one blobber's shards, and watch the network repair the loss.",
        footer = {"", "Starts the local network at the fast pace, and leaves it up."})
public final class DemoCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(arity = "0..1", paramLabel = "PATH", description = "What to store (default: this JDK's libraries).")
    private @Nullable Path path;

    @Option(names = "--port", paramLabel = "P", description = "As for 'up'.")
    private @Nullable Integer port;

    @Override
    public void run() {
        UpOptions options = ServerOptions.checked(
                command, () -> new UpOptions(port, null, null, true, ServerOptions.heap(context)));
        Path source = Objects.requireNonNullElse(path, Path.of(System.getProperty("java.home"), "lib"));
        // Checked before the network starts, so that a mistyped path costs no wait.
        ShardproofException.require(hasData(source), ErrorCode.INVALID_PARAMETERS, source + " holds no data to store");
        LocalNetwork network = context.network();
        ShardproofException.require(
                network.settings().filter(known -> !known.address().isLocal()).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "the demo would set a real network to the fast pace, and destroy shards in it; set SHARDPROOF_HOME to a new directory");
        ShardproofException.require(
                !isInside(network.home().root(), source),
                ErrorCode.INVALID_PARAMETERS,
                source + " holds the network's own files, which change; choose another path");
        NetworkSettings settings = UpCommand.up(context, options, output).settings();
        try (NetworkClient client = context.connect()) {
            Demo.Report report = new Demo(client, network.home(), settings, output).run(source);
            output.result(
                    report,
                    List.of(
                            "",
                            "Before you store your own files, run 'shardproof up', which ends the demo's short deadlines.",
                            "The network is still up; 'shardproof down' stops it. Its console is at " + settings.url()
                                    + "/console/,",
                            "and 'shardproof console' prints the passwords. The job is also listed under",
                            "server (Admin Server) > Batch in Payara's admin console: " + report.adminUrl()));
        }
    }

    private static boolean hasData(Path source) {
        try (Stream<Path> files = Files.find(
                source.toRealPath(), Integer.MAX_VALUE, (path, file) -> file.isRegularFile() && file.size() > 0)) {
            return files.findAny().isPresent();
        } catch (IOException e) {
            throw ShardproofException.io("read " + source, e);
        }
    }

    private static boolean isInside(Path inner, Path outer) {
        return inner.toAbsolutePath()
                .normalize()
                .startsWith(outer.toAbsolutePath().normalize());
    }
}
