package org.shardproof.cli.command.audit;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.PeriodOptions;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.report.Report;
import org.shardproof.cli.report.ReportData;
import org.shardproof.cli.report.ReportWriter;
import org.shardproof.client.Checks;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "report",
        description = "Write a signed fixity report, as a page to print and as CSV and JSON.",
        footer = {
            "",
            "It covers whole days in UTC, by default all since the allocation was made.",
            "It names every file, so give it only to those who may know them. It checks nothing itself: run 'verify' first."
        })
public final class ReportCommand implements Callable<Integer> {
    private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Option(names = "--out", required = true, paramLabel = "DIR", description = "A folder that is new or empty.")
    private Path folder;

    @Mixin
    private PeriodOptions period;

    @Override
    public Integer call() {
        PeriodOptions.Range range = period.range();
        ReportWriter writer = new ReportWriter(folder);
        try (NetworkClient client = context.connect()) {
            Allocation allocation = client.allocation();
            LocalDate created = TrailDay.of(allocation.startTime());
            LocalDate from = TrailDay.of(Math.max(range.from(), allocation.startTime()));
            LocalDate to = TrailDay.of(Math.min(range.to(), TrailDay.endOf(LAST_DAY)));
            ShardproofException.require(
                    !to.isBefore(created),
                    ErrorCode.INVALID_PARAMETERS,
                    "the period ends before the allocation was made, on " + created + " in UTC");
            LedgerClient ledger = client.ownerClients().ledger();
            Map<NodeId, String> machines = ledger.providers().stream()
                    .collect(Collectors.toMap(ProviderInfo::id, ProviderInfo::failureDomain));
            Checks checks = client.owner().open(allocation.id().hex()).checks();
            // Before the statements, so that no run is later than their last day.
            List<ReportData.Run> runs = checks.runs().stream()
                    .map(run -> line(run, machines))
                    .filter(run -> run.started() >= TrailDay.startOf(from) && run.started() <= TrailDay.endOf(to))
                    .toList();
            Report report = writer.write(
                    about(allocation, ledger),
                    statements(ledger, allocation, from, to),
                    runs,
                    files(checks),
                    client.ownerClients().wallet());
            ReportSummary summary = ReportSummary.of(report, folder);
            summary.failed().forEach(path -> output.progress("Not listed: " + path.path() + ": " + path.reason()));
            List<String> lines = new ArrayList<>(summary.lines());
            lines.add("Wrote " + folder.resolve(Report.PAGE)
                    + ". Hand over the whole folder, best as a zip file; 'shardproof verify-report' checks it.");
            output.result(summary, lines);
            return summary.failed().isEmpty() ? ExitCode.OK : Output.INCOMPLETE;
        }
    }

    private static ReportData.About about(Allocation allocation, LedgerClient ledger) {
        return new ReportData.About(
                ledger.key().hex(),
                allocation.startTime(),
                allocation.isEncrypted(),
                IntStream.range(0, allocation.blobbers().size())
                        .mapToObj(at -> new ReportData.Holder(
                                allocation.blobberDetails().get(at).slot(),
                                allocation.blobberDetails().get(at).name(),
                                allocation.blobbers().get(at).failureDomain()))
                        .toList());
    }

    private static List<SignedStatement> statements(
            LedgerClient ledger, Allocation allocation, LocalDate from, LocalDate to) {
        List<SignedStatement> all = new ArrayList<>();
        LocalDate next = from;
        LocalDate today;
        do {
            SignedStatement signed = ledger.statement(allocation.id(), next, to);
            Statement statement = signed.open(ledger.key());
            LocalDate last = LocalDate.parse(statement.to());
            ShardproofException.require(
                    statement.allocation().equals(allocation.id())
                            && statement.from().equals(next.toString())
                            && !last.isBefore(next),
                    ErrorCode.CORRUPT_DATA,
                    "the ledger answered for another allocation or period");
            all.add(signed);
            next = last.plusDays(1);
            today = TrailDay.of(statement.issued());
        } while (!next.isAfter(to) && !next.isAfter(today));
        return all;
    }

    private static ReportData.Run line(CheckRun run, Map<NodeId, String> machines) {
        return new ReportData.Run(
                run.started().getEpochSecond(),
                ReportData.Kind.valueOf(run.kind().name()),
                run.percent(),
                run.scope(),
                run.complete(),
                run.blobbers().stream()
                        .map(tally -> new ReportData.Tally(
                                tally.blobber(),
                                machines.getOrDefault(tally.id(), ""),
                                tally.passed(),
                                tally.failed(),
                                tally.notChecked()))
                        .toList());
    }

    private static ReportData.Files files(Checks checks) {
        return visitor -> {
            List<ReportData.Unlisted> unlisted = new ArrayList<>();
            checks.forEachFile(
                    "/",
                    file -> visitor.accept(line(file)),
                    failure -> unlisted.add(new ReportData.Unlisted(failure.path(), failure.reason())));
            return unlisted;
        };
    }

    private static ReportData.File line(Checks.CheckedFile file) {
        LastChecks last = requireNonNullElse(file.last(), new LastChecks(null, null, null));
        return new ReportData.File(
                file.path(),
                file.size(),
                file.sha256(),
                seconds(file.stored()),
                file.last() != null,
                seconds(last.sampled()),
                seconds(last.read()),
                seconds(last.damaged()));
    }

    private static @Nullable Long seconds(@Nullable Instant time) {
        return time == null ? null : time.getEpochSecond();
    }
}
