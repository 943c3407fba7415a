package org.shardproof.cli;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.books.Coins;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Replies;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "status", description = "Show how safe the files are, and how the nodes are doing.")
final class StatusCommand implements Runnable {
    @ParentCommand
    private Main main;

    @Mixin
    private Output output;

    @Override
    public void run() {
        try (Session session = main.session()) {
            Replies.Status status = session.ledger().status("");
            Replies.ChallengeCounts challenges = status.challenges();
            List<String> lines = new ArrayList<>(List.of(
                    "Files:      " + status.files() + ", of which " + status.degraded() + " degraded and "
                            + status.lost() + " lost",
                    "Repairs:    " + status.repairs() + " in the queue",
                    "Challenges: " + challenges.passed() + " passed, " + challenges.failed() + " failed, "
                            + challenges.open() + " open",
                    "Ledger:     round " + status.round(),
                    ""));
            status.blobbers()
                    .forEach(node -> lines.add("%-27s%d passed, %d failed%s"
                            .formatted(
                                    describe(node),
                                    node.passed(),
                                    node.failed(),
                                    node.slashed() == 0 ? "" : ", " + Coins.credits(node.slashed()) + " slashed")));
            status.validators().forEach(node -> lines.add(describe(node)));
            output.result(status, lines);
            status.warnings()
                    .forEach(warning -> output.progress("Warning: allocation " + Figures.shortId(warning.allocation())
                            + " " + warning.message() + "."));
            status.alerts().forEach(alert -> session.explain(alert).forEach(output::progress));
        }
    }

    private static String describe(NodeInfo node) {
        return "%-13s %s".formatted(node.name(), node.state().wire());
    }
}
