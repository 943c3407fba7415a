package org.shardproof.cli.command.file;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(name = "ls", description = "List a stored directory.")
public final class ListCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A directory or a file (default /).")
    private String remote;

    @Mixin
    private ReadOptions source;

    @Option(
            names = {"-R", "--recursive"},
            description = "List all that lies deeper too.")
    private boolean recursive;

    @Option(names = "--limit", paramLabel = "N", description = "List at most this many entries.")
    private @Nullable Long limit;

    @Option(names = "--after", paramLabel = "NAME", description = "Start after this name, the last of the page before.")
    private @Nullable String after;

    @Override
    public void run() {
        if (recursive && (limit != null || after != null)) {
            throw new ParameterException(
                    command.commandLine(),
                    "--limit and --after page through one directory, and cannot be combined with -R");
        } else if (limit != null && limit < 1) {
            throw new ParameterException(command.commandLine(), "--limit must be at least 1");
        }
        try (NetworkClient client = context.connect()) {
            Storage storage = source.open(context, client, output);
            output.<Storage.Entry>list(visitor -> visit(storage, visitor), ListCommand::line);
        }
    }

    private void visit(Storage storage, Consumer<Storage.Entry> visitor) {
        if (recursive) {
            storage.forEach(remote, true, visitor);
        } else {
            // A directory's name may be pasted with the slash that its line has.
            String last = Objects.requireNonNullElse(after, "").replaceFirst("/$", "");
            storage.forEach(remote, last, Objects.requireNonNullElse(limit, Long.MAX_VALUE), visitor);
        }
    }

    private static String line(Storage.Entry entry) {
        return "%10s  %s%s"
                .formatted(
                        Formats.bytes(entry.size()), entry.name(), entry.type() == Storage.Type.DIRECTORY ? "/" : "");
    }
}
