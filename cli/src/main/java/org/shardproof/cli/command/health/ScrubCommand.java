package org.shardproof.cli.command.health;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.HostClient;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "scrub",
        description =
                "Have the local blobbers read their shards and check them now. What they find damaged is repaired.",
        footer = {"", "With REMOTE, only that file's shards are checked, at once. Finding damage is not a failure."})
public final class ScrubCommand implements Runnable {
    private static final Duration TIMEOUT = Duration.ofDays(30);

    record Report(
            String blobber,
            @JsonUnwrapped @JsonIgnoreProperties("findings") ScrubReport scrub,
            List<ScrubFindings.Finding> findings) {}

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(arity = "0..1", paramLabel = "REMOTE", description = "A stored file.")
    private @Nullable String remote;

    @Option(names = "--blobber", paramLabel = "NAME", description = "Only this blobber.")
    private @Nullable String blobber;

    @Option(names = "--piece", paramLabel = "N", description = "Only this piece of REMOTE, from 0.")
    private @Nullable Long piece;

    @Option(names = "--wait", description = "Wait until all is read, and the ledger knows of the damage.")
    private boolean untilDone;

    @Override
    public void run() {
        if (piece != null && remote == null) {
            throw new ParameterException(command.commandLine(), "--piece needs REMOTE");
        }
        try (NetworkClient client = context.connect()) {
            HostClient host = client.host();
            Allocation allocation = remote == null ? null : client.allocation();
            FileScrub file = allocation == null
                    ? null
                    : FileScrub.of(client.owner().open(allocation.id().hex()), requireNonNull(remote), piece);
            if (file != null && file.objects().isEmpty()) {
                output.progress("Nothing is stored for " + remote + ", which is empty or all zeros.");
            }
            List<HostInfo.Node> nodes = blobbers(client, allocation);
            Parallel.Results<HostInfo.Node, ScrubReport> results = client.anonymous()
                    .parallel()
                    .each(nodes, node -> {
                        if (file != null) {
                            return file.run(host, node);
                        }
                        return untilDone ? scrubFromStart(client, host, node) : host.scrub(node);
                    });
            List<Report> reports = reports(client, results.values());
            if (!reports.isEmpty()) {
                output.result(
                        reports, reports.stream().flatMap(ScrubCommand::lines).toList());
            }
            results.failures().values().stream().findFirst().ifPresent(failure -> {
                throw failure;
            });
        }
    }

    private List<Report> reports(NetworkClient client, Map<HostInfo.Node, ScrubReport> scrubs) {
        String file = remote;
        Function<ScrubReport, List<ScrubFindings.Finding>> findings = file == null
                ? new ScrubFindings(client, scrubs.values(), output::progress)::of
                : scrub -> ScrubFindings.ofFile(scrub, RemotePath.parse(file));
        return scrubs.entrySet().stream()
                .map(done -> new Report(done.getKey().name(), done.getValue(), findings.apply(done.getValue())))
                .toList();
    }

    private List<HostInfo.Node> blobbers(NetworkClient client, @Nullable Allocation allocation) {
        List<HostInfo.Node> nodes = blobber != null
                ? List.of(client.hostedNodes().named(blobber))
                : client.hostedNodes().all().stream()
                        .filter(node -> node.role() == Role.BLOBBER
                                && (allocation == null
                                        || allocation.slotOf(node.id()).isPresent()))
                        .toList();
        nodes.stream()
                .filter(node -> !node.running() && blobber == null)
                .forEach(node -> output.progress("Skipped " + node.name() + ", which is stopped."));
        return nodes.stream().filter(node -> node.running() || blobber != null).toList();
    }

    /** A scrub that was under way may have passed a shard before it was damaged. */
    private static ScrubReport scrubFromStart(NetworkClient client, HostClient host, HostInfo.Node node) {
        if (host.scrubStatus(node).status() != TaskState.SUCCESS) {
            // It may have been stopped in the console.
            host.scrub(node);
            awaitEnd(client, host, node);
        }
        host.scrub(node);
        return awaitEnd(client, host, node);
    }

    private static ScrubReport awaitEnd(NetworkClient client, HostClient host, HostInfo.Node node) {
        return client.await(node.name() + "'s scrub", TIMEOUT, () -> {
            ScrubReport report = host.scrubStatus(node);
            if (report.status() == TaskState.ERROR) {
                // Its job could not be started. This tries once more, and fails with the cause.
                host.scrub(node);
            }
            return Optional.of(report).filter(found -> found.status() == TaskState.SUCCESS);
        });
    }

    private static Stream<String> lines(Report report) {
        ScrubReport scrub = report.scrub();
        String summary = scrub.status() == TaskState.SUCCESS
                ? Formats.count(scrub.shards(), "shard") + " (" + Formats.bytes(scrub.bytes()) + ") read, "
                        + scrub.damaged() + " damaged"
                : "scrubbing, as Batch execution " + scrub.executionId();
        return Stream.concat(
                Stream.of("%-13s %s".formatted(report.blobber(), summary)),
                report.findings().stream().map(ScrubFindings.Finding::line));
    }
}
