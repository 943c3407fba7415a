package org.shardproof.cli.command.share;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.context.Visit;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.output.Output;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

@Command(
        name = "share",
        description = "Let another wallet read a file or a directory. Prints the ticket to hand over.",
        footer = {"", "The recipient saves it as FILE, and runs: shardproof get --ticket-file FILE / LOCAL"})
public final class ShareCommand implements Runnable {
    record Report(String ticket, @Nullable String expires) {}

    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "REMOTE", description = "What to share.")
    private String remote;

    @Option(
            names = "--to",
            required = true,
            paramLabel = "ID",
            description = "The wallet's id, as 'wallet show' prints it, or 'anyone'.")
    private String recipient;

    @Option(
            names = "--expires",
            paramLabel = "PERIOD",
            defaultValue = "7d",
            description = "Such as 90s, 15m, 12h or 30d, or 'never' (default 7d).")
    private String period;

    @Option(
            names = "--after",
            paramLabel = "PERIOD",
            description = "Let the share, and its time to expiry, begin only after this long.")
    private @Nullable String after;

    @Override
    public void run() {
        Duration life = period.strip().equalsIgnoreCase("never") ? null : parse("--expires", period);
        Duration delay = after == null ? Duration.ZERO : parse("--after", after);
        try (NetworkClient client = context.connect()) {
            String ticket =
                    Visit.addressed(client.storage().sharing().share(remote, recipient, delay, life), client.contact());
            String expires = life == null
                    ? null
                    : Instant.ofEpochSecond(
                                    AuthTicket.parse(ticket.split("\\.", 2)[0]).expiration())
                            .toString();
            output.progress("Shared " + RemotePath.parse(remote) + " until "
                    + Objects.requireNonNullElse(expires, "it is revoked") + ".");
            output.result(new Report(ticket, expires), List.of(ticket));
        }
    }

    private Duration parse(String option, String typed) {
        try {
            return new Converters.Life().convert(typed);
        } catch (TypeConversionException e) {
            throw new ParameterException(
                    command.commandLine(), "invalid value for option '" + option + "': " + e.getMessage(), e);
        }
    }
}
