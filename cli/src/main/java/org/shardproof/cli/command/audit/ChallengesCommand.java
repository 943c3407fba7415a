package org.shardproof.cli.command.audit;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.option.PageOptions;
import org.shardproof.cli.option.PeriodOptions;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.books.Coins;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Listing;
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
        description =
                "List proof challenges, the newest 20 unless --limit is given, or show one with its payout and its stages.")
public final class ChallengesCommand implements Runnable {
    private static final int USUAL_LIMIT = 20;
    private static final Duration USUAL_RETENTION = Duration.ofDays(3);

    /** {@code outcome} is absent while it is open, and {@code timing} in a list or if the blobber does not give it. */
    record Report(
            String id,
            long round,
            long time,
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

    @Mixin
    private PeriodOptions period;

    @Mixin
    private PageOptions page;

    @Option(
            names = "--availability",
            description = "Availability challenges instead. This takes no blobber or allocation.")
    private boolean availability;

    @Override
    public void run() {
        PeriodOptions.Range range = period.range();
        Listing wanted = new Listing(false, range.from(), range.to(), page.offset(), page.limitOr(USUAL_LIMIT));
        try (NetworkClient client = context.connect()) {
            if (availability) {
                showAvailability(client, wanted);
                return;
            }
            NodeId holder =
                    blobber == null ? NodeId.NONE : client.provider(blobber).id();
            AllocationId allocation =
                    client.hasChosenAllocation() ? client.anyAllocation().id() : AllocationId.NONE;
            List<Replies.ChallengeRecord> found = fetch(
                    wanted,
                    listing -> client.ledger().challenges(holder, allocation, id, listing),
                    one -> one.challenge().id(),
                    one -> one.challenge().created());
            Map<NodeId, NodeInfo> nodes =
                    client.ledger().nodes().stream().collect(Collectors.toMap(NodeInfo::id, node -> node));
            if (id.isEmpty()) {
                List<Report> reports = found.stream()
                        .map(challenge -> report(challenge, nodes, null))
                        .toList();
                output.result(
                        reports,
                        reports.stream()
                                .map(report -> "%s  %s  round %-8d %-13s %s"
                                        .formatted(
                                                report.id(),
                                                Formats.utc(report.time()),
                                                report.round(),
                                                report.blobber(),
                                                report.state()))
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

    private void showAvailability(NetworkClient client, Listing wanted) {
        if (blobber != null || client.hasChosenAllocation()) {
            throw new ParameterException(command.commandLine(), "--availability takes no filter but --from and --to");
        }
        // An owner is told which of its files were challenged.
        LedgerClient ledger =
                client.ownerIdIfAny().isPresent() ? client.ownerClients().ledger() : client.ledger();
        if (id.isEmpty()) {
            List<VerdictReport> reports =
                    fetch(wanted, ledger::availabilities, one -> one.challenge().id(), Replies.Availability::created)
                            .stream()
                            .map(found -> VerdictReport.of(found, null))
                            .toList();
            output.result(reports, reports.stream().map(VerdictReport::line).toList());
        } else {
            VerdictReport report = VerdictReport.of(ledger.availability(id), null);
            output.result(report, report.lines());
        }
    }

    /** Page by page. A challenge that is opened meanwhile shifts the pages, so one may come twice. */
    private <T> List<T> fetch(
            Listing wanted, Function<Listing, List<T>> source, Function<T, String> idOf, ToLongFunction<T> time) {
        Map<String, T> found = new LinkedHashMap<>();
        boolean more = true;
        int count = Math.min(Replies.CHALLENGES_PER_PAGE, wanted.limit() + 1);
        for (int offset = wanted.offset(); more && found.size() <= wanted.limit(); offset += count) {
            List<T> part = source.apply(new Listing(false, wanted.from(), wanted.to(), offset, count));
            part.forEach(one -> found.putIfAbsent(idOf.apply(one), one));
            more = part.size() == count;
        }
        long keptSince = Instant.now().minus(USUAL_RETENTION).getEpochSecond();
        if (!more && ((wanted.from() > 0 && wanted.from() < keptSince) || wanted.to() < keptSince)) {
            output.progress(
                    "The ledger usually keeps challenges for three days. 'shardproof report' has the totals of earlier ones.");
        }
        return page.cut(List.copyOf(found.values()), wanted.limit(), time, output);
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
                challenge.created(),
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
                "Challenge:  " + report.id() + ", in round " + report.round() + ", at " + Formats.utc(report.time()),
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
