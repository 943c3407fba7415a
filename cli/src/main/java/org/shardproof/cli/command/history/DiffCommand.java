package org.shardproof.cli.command.history;

import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.StaleOption;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "diff",
        description = "List what differs between two versions.",
        footer = {"", "+ is added, - removed, M has other contents, and m only another mode, owner or time."})
public final class DiffCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private StaleOption stale;

    @Parameters(
            index = "0",
            paramLabel = "FROM",
            description = "A version's number or name, a date or time, or an age such as 2d.")
    private String from;

    @Parameters(index = "1", arity = "0..1", paramLabel = "TO", description = "Another (default: the current one).")
    private @Nullable String to;

    @Option(
            names = "--path",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "Compare only this file or directory.")
    private String remote;

    @Override
    public void run() {
        try (NetworkClient client = context.connectToRead()) {
            stale.applyTo(client.owner());
            History history = client.storageToRead().history();
            output.<History.Difference>list(visitor -> history.diff(from, to, remote, visitor), DiffCommand::line);
        }
    }

    private static String line(History.Difference difference) {
        String sign =
                switch (difference.change()) {
                    case ADDED -> "+";
                    case REMOVED -> "-";
                    case CHANGED -> "M";
                    case METADATA -> "m";
                };
        boolean slash = difference.type() == Storage.Type.DIRECTORY
                && !difference.path().endsWith("/");
        return sign + " " + difference.path() + (slash ? "/" : "");
    }
}
