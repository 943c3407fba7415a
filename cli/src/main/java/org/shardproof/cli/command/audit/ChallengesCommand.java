package org.shardproof.cli.command.audit;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.books.Coins;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "challenges",
        description = "List the latest proof challenges, or show one with its payout and its stages.")
public final class ChallengesCommand implements Runnable {
    /** {@code outcome} is absent while it is open, and {@code timing} in a list or if the blobber does not give it. */
    record Report(
            String id,
            long round,
            AllocationId allocation,
            String blobber,
            List<String> validators,
            @Nullable Outcome outcome,
            long settledRound,
            Payout payout,
            @Nullable ChallengeTiming timing) {
        String state() {
            return outcome == null ? "open" : outcome.name().toLowerCase(Locale.ROOT);
        }
    }

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(
            arity = "0..1",
            paramLabel = "ID",
            converter = Converters.Id.class,
            description = "The challenge to show.")
    private String id = "";

    @Option(names = "--blobber", paramLabel = "NODE", description = "Only this blobber's.")
    private @Nullable String blobber;

    @Option(names = "--limit", paramLabel = "N", description = "How many, 1 to 50 (default 20).")
    private int limit = 20;

    @Option(names = "--availability", description = "Availability challenges instead. This takes no filter.")
    private boolean availability;

    @Override
    public void run() {
        if (limit < 1 || limit > Replies.CHALLENGES_PER_PAGE) {
            throw new ParameterException(command.commandLine(), "--limit is from 1 to " + Replies.CHALLENGES_PER_PAGE);
        }
        try (NetworkClient client = context.connect()) {
            if (availability) {
                showAvailability(client);
                return;
            }
            List<Replies.ChallengeRecord> found = client.ledger()
                    .challenges(
                            blobber == null
                                    ? NodeId.NONE
                                    : client.provider(blobber).id(),
                            client.hasChosenAllocation()
                                    ? client.anyAllocation().id()
                                    : AllocationId.NONE,
                            id,
                            limit);
            Map<NodeId, NodeInfo> nodes =
                    client.ledger().nodes().stream().collect(Collectors.toMap(NodeInfo::id, node -> node));
            if (id.isEmpty()) {
                List<Report> reports = found.stream()
                        .map(challenge -> report(challenge, nodes, null))
                        .toList();
                output.result(
                        reports,
                        reports.stream()
                                .map(report -> "%s  round %-8d %-13s %s"
                                        .formatted(report.id(), report.round(), report.blobber(), report.state()))
                                .toList());
                return;
            }
            ShardproofException.require(
                    !found.isEmpty(), ErrorCode.NOT_FOUND, "the ledger has no such challenge, or keeps it no longer");
            Report report = report(
                    found.get(0),
                    nodes,
                    timing(
                            client,
                            requireNonNull(nodes.get(found.get(0).challenge().blobberId()))));
            output.result(report, lines(report));
        }
    }

    private void showAvailability(NetworkClient client) {
        if (blobber != null || client.hasChosenAllocation()) {
            throw new ParameterException(command.commandLine(), "--availability takes no filter");
        }
        // An owner is told which of its files were challenged.
        LedgerClient ledger =
                client.ownerIdIfAny().isPresent() ? client.ownerClients().ledger() : client.ledger();
        if (id.isEmpty()) {
            List<VerdictReport> reports = ledger.availabilities(limit).stream()
                    .map(found -> VerdictReport.of(found, null))
                    .toList();
            output.result(reports, reports.stream().map(VerdictReport::line).toList());
        } else {
            VerdictReport report = VerdictReport.of(ledger.availability(id), null);
            output.result(report, report.lines());
        }
    }

    private @Nullable ChallengeTiming timing(NetworkClient client, NodeInfo holder) {
        try {
            return client.anonymous().timing(holder, id).orElse(null);
        } catch (ShardproofException e) {
            output.progress("No timing record: " + e.getMessage());
            return null;
        }
    }

    private static Report report(
            Replies.ChallengeRecord found, Map<NodeId, NodeInfo> nodes, @Nullable ChallengeTiming timing) {
        Challenge challenge = found.challenge();
        Function<NodeId, String> name = node -> requireNonNull(nodes.get(node)).name();
        return new Report(
                challenge.id(),
                challenge.roundCreatedAt(),
                challenge.allocationId(),
                name.apply(challenge.blobberId()),
                challenge.validatorIds().stream().map(name).toList(),
                challenge.outcome(),
                found.settledRound(),
                found.payout(),
                timing);
    }

    private static List<String> lines(Report report) {
        Payout payout = report.payout();
        List<String> lines = new ArrayList<>(List.of(
                "Challenge:  " + report.id() + ", in round " + report.round(),
                "Allocation: " + report.allocation(),
                "Blobber:    " + report.blobber(),
                "Validators: " + String.join(", ", report.validators()),
                "Outcome:    " + report.state()
                        + (report.settledRound() == 0 ? "" : ", in round " + report.settledRound()),
                "Credits:    " + Coins.text(payout.blobber()) + " to the blobber, " + Coins.text(payout.validators())
                        + " to validators, " + Coins.text(payout.forfeited()) + " forfeited, "
                        + Coins.text(payout.slashed()) + " slashed"));
        ChallengeTiming timing = report.timing();
        if (timing != null) {
            lines.add("Received:   " + Instant.ofEpochMilli(timing.received()) + ", by the blobber's own account");
            BiConsumer<String, Long> stage = (name, at) -> {
                if (at > 0) {
                    lines.add("%-12s+%d ms".formatted(name + ":", at - timing.received()));
                }
            };
            stage.accept("Started", timing.started());
            stage.accept("Proved", timing.proved());
            stage.accept("Validated", timing.validated());
            stage.accept("Submitted", timing.submitted());
            stage.accept("Closed", timing.closed());
        }
        return lines;
    }
}
