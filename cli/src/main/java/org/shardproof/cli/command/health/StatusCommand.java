package org.shardproof.cli.command.health;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.core.books.Coins;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "status", description = "Show how safe your files are, and how the nodes are doing.")
public final class StatusCommand implements Runnable {
    record Report(
            @JsonUnwrapped Replies.Status status,
            @JsonUnwrapped AffectedFiles files) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Option(names = "--all", description = "Judge every wallet's files, as the console does.")
    private boolean all;

    @Option(names = "--files", description = "List all your files that are lost or degraded, not only the first 20.")
    private boolean everyFile;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            Replies.Status status = all ? client.ledger().status("") : StatusScope.fetch(client);
            Replies.ChallengeCounts challenges = status.challenges();
            List<String> lines = new ArrayList<>(List.of(
                    status.safety().verdict().message() + ".",
                    "",
                    "Objects:    " + status.files() + " (packs, or plain files), of which " + status.degraded()
                            + " degraded and "
                            + status.lost() + " lost"
                            + (status.unchecked() == 0 ? "" : "; " + status.unchecked() + " not checked"),
                    "Can lose:   " + margin(status.safety()),
                    "Repairs:    " + status.repairs() + " in the queue",
                    "Challenges: " + challenges.passed() + " passed, " + challenges.failed() + " failed, "
                            + challenges.open() + " open",
                    "Ledger:     round " + status.round(),
                    ""));
            int width = Stream.concat(status.blobbers().stream(), status.validators().stream())
                    .mapToInt(node -> node.name().length())
                    .reduce(13, Math::max);
            status.blobbers()
                    .forEach(node -> lines.add("%s%d passed, %d failed%s"
                            .formatted(
                                    describe(node, width),
                                    node.passed(),
                                    node.failed(),
                                    node.slashed() == 0 ? "" : ", " + Coins.credits(node.slashed()) + " slashed")));
            status.validators().forEach(node -> lines.add(describe(node, width).strip()));
            AffectedFiles files = AffectedFiles.find(
                    client, status, everyFile ? AffectedFiles.ALL : AffectedFiles.SHOWN, output::progress);
            lines.addAll(files.lines());
            output.result(new Report(status, files), lines);
            status.warnings().forEach(client::warn);
            status.alerts().forEach(alert -> output.progress("Alert: " + alert.message() + "."));
        }
    }

    /** What can be lost without losing the files that have the fewest sound shards. */
    private static String margin(Overview.Safety safety) {
        String margin = "nothing";
        if (safety.bands().isEmpty()) {
            margin = "nothing is stored yet";
        } else if (safety.bands().get(0).losses() > 0) {
            long machines = safety.machineBands().get(0).losses();
            margin = Formats.count(safety.bands().get(0).losses(), "blobber")
                    + (machines == 0 ? ", but no machine" : ", or " + Formats.count(machines, "machine"));
        }
        return margin + (safety.local() ? " (a local network, on one machine)" : "");
    }

    private static String describe(NodeInfo node, int nameWidth) {
        return node.name()
                + " ".repeat(nameWidth - node.name().length())
                + " %-13s".formatted(node.state().wire());
    }
}
