package org.shardproof.cli.command.history;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "prune",
        description = "Drop the versions that have expired, for good, and free their room.",
        footer = {"", "Writes do a share of this by themselves. The current version and snapshots always stay."})
public final class PruneCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private RateOption rate;

    @Option(
            names = "--keep",
            paramLabel = "PERIOD",
            converter = Converters.Keep.class,
            description = "Use this period for once, not that of 'allocation keep'. 0s gives up all history.")
    private @Nullable Duration keep;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            rate.applyTo(client.owner());
            History history = client.storage().history();
            History.Pruned pruned = keep == null ? history.prune() : history.prune(keep);
            pruned.warnings().forEach(warning -> output.progress("Warning: " + warning));
            output.result(
                    pruned,
                    List.of(
                            "Dropped " + Formats.count(pruned.versions(), "version") + " and freed "
                                    + Formats.bytes(pruned.freed()) + "."
                                    + (pruned.noticed() == 0
                                            ? ""
                                            : " The allocation is protected, and " + Formats.bytes(pruned.noticed())
                                                    + " are under notice; the same prune frees them once that is due, as 'shardproof allocation notices' shows.")));
        }
    }
}
