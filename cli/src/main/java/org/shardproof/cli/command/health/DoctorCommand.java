package org.shardproof.cli.command.health;

import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.output.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "doctor",
        description =
                "Check the JDK, settings, key files, ports, disks and clocks, that every node can be reached, and that the files are safe.")
public final class DoctorCommand implements Callable<Integer> {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        List<Doctor.Finding> findings = new Doctor(context.network(), context::connect, Clock.systemUTC()).examine();
        output.result(
                findings,
                findings.stream()
                        .map(finding -> "%-8s %-13s %s"
                                .formatted(
                                        finding.verdict().name().toLowerCase(Locale.ROOT),
                                        finding.check(),
                                        finding.detail()))
                        .toList());
        return findings.stream().anyMatch(finding -> finding.verdict() == Doctor.Verdict.FAILED) ? 1 : 0;
    }
}
