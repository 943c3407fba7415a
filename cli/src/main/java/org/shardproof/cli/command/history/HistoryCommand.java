package org.shardproof.cli.command.history;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.StaleOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "history",
        description = "List the versions that are kept, newest first.",
        footer = {"", "--at takes a version's number, time or name as it is shown here."})
public final class HistoryCommand implements Runnable {
    private static final String COLUMNS = "%7s  %-25s  %7s  %7s  %7s  %s";
    private static final int SHOWN = 1000;

    /** {@code name} is the first of {@code names}, if there is one. */
    record Row(
            long version,
            String time,
            @Nullable String name,
            List<String> names,
            long added,
            long changed,
            long removed) {
        static Row of(History.Version version) {
            return new Row(
                    version.number(),
                    version.time().toString(),
                    version.names().isEmpty() ? null : version.names().get(0),
                    version.names(),
                    version.added(),
                    version.changed(),
                    version.removed());
        }
    }

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private StaleOption stale;

    @Parameters(
            arity = "0..1",
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "List only those that changed this file or directory, and count only its files.")
    private String remote;

    @Option(
            names = "--last",
            paramLabel = "N",
            description = "Look only at the newest N versions (default 1000, or all with --json).")
    private @Nullable Integer last;

    @Override
    public void run() {
        try (NetworkClient client = context.connectToRead()) {
            stale.applyTo(client.owner());
            History history = client.storageToRead().history();
            int most = requireNonNullElse(last, output.isJson() ? Integer.MAX_VALUE : SHOWN);
            List<History.Version> versions = history.versions(remote, most);
            boolean cut = !output.isJson() && history.isLongerThan(most);
            String more =
                    "This covers only the newest " + Formats.count(most, "version") + "; --last N looks further back.";
            String heading = versions.isEmpty() && !cut
                    ? "Nothing has been stored yet."
                    : COLUMNS.formatted("Version", "Time", "Added", "Changed", "Removed", "Name");
            output.result(
                    versions.stream().map(Row::of).toList(),
                    Stream.of(
                                    Stream.of(heading),
                                    versions.stream().map(HistoryCommand::line),
                                    Stream.ofNullable(cut ? more : null))
                            .flatMap(lines -> lines));
        }
    }

    private static String line(History.Version version) {
        return COLUMNS.formatted(
                        version.number(),
                        Formats.time(version.time()),
                        version.added(),
                        version.changed(),
                        version.removed(),
                        String.join(", ", version.names()))
                .stripTrailing();
    }
}
