package org.shardproof.cli.command.allocation;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.DeletionProtection;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** The subcommands of {@code allocation} that set its protection, and give, list and withdraw notices. */
@Command
abstract class ProtectionCommands {
    record Given(String due) {}

    @ParentCommand
    CommandContext context;

    @Command(
            name = "protect",
            description = "Have nodes delete nothing without that much notice, even for your own key.",
            footer = {
                "",
                "The period is paid in advance. Shortening it takes notice too: run this once to give it, and again when it is due."
            })
    void protect(
            @Parameters(
                            paramLabel = "PERIOD",
                            converter = Converters.Keep.class,
                            description = "Such as 30d, or 0s for none.")
                    Duration period,
            @Mixin Output output) {
        report(protection -> protection.setPeriod(period), output);
    }

    @Command(
            name = "notice",
            description = "Give notice that files of a protected plain allocation will be removed, moved or replaced.")
    void notice(
            @Parameters(paramLabel = "REMOTE", description = "A file, or a directory for all files below it.")
                    String remote,
            @Mixin Output output) {
        try (NetworkClient client = context.connect()) {
            Instant due = client.storage().protection().giveNotice(remote);
            output.result(
                    new Given(due.toString()),
                    List.of("Notice is given. From " + Formats.time(due) + " on, what " + remote
                            + " holds now can be removed, moved or replaced."));
        }
    }

    @Command(name = "notices", description = "List the notices of a protected allocation, with their bytes.")
    void notices(@Mixin Output output) {
        report(protection -> {}, output);
    }

    @Command(name = "withdraw", description = "Withdraw notices, so that what they name is protected as before.")
    void withdraw(
            @Parameters(
                            arity = "0..1",
                            paramLabel = "NOTICE",
                            description =
                                    "Its number in 'allocation notices' (default: all, which nobody can hold up).")
                    @Nullable
                    Long id,
            @Mixin Output output) {
        report(
                protection -> {
                    if (id != null) {
                        protection.withdraw(id);
                    } else if (protection.withdrawAll()) {
                        output.progress("Every notice is withdrawn. A new one takes the whole period again.");
                    }
                },
                output);
    }

    private void report(Consumer<DeletionProtection> change, Output output) {
        try (NetworkClient client = context.connect()) {
            DeletionProtection protection = client.storage().protection();
            change.accept(protection);
            ProtectionReport report = ProtectionReport.of(protection);
            output.result(report, report.lines());
        }
    }
}
