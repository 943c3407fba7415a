package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.StaleOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.TextFiles;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A mixin for the commands that read: the wallet's own files, an earlier version of them, or what a ticket shares. */
final class ReadOptions {
    private static final String VARIABLE = "SHARDPROOF_TICKET";
    private static final Pattern WRAPPED = Pattern.compile("(?:\\{\\s*\"ticket\"\\s*:\\s*)?[\"']([^\"']+)[\"']");

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--at",
            paramLabel = "WHEN",
            description = "Read an earlier version: its number or name, a date or time, or an age such as 2d.")
    private @Nullable String when;

    @Option(
            names = "--ticket-file",
            paramLabel = "FILE",
            description = "Read what another wallet has shared, with the ticket in this file, or - for standard input."
                    + " REMOTE then starts there, so / is the shared thing itself.")
    private @Nullable Path ticketFile;

    @Option(
            names = "--ticket",
            paramLabel = "TICKET",
            description = "The ticket itself, which other users of this machine can then see. " + VARIABLE
                    + " may hold it instead.")
    private @Nullable String ticket;

    @Mixin
    private StaleOption stale;

    private Optional<String> held = Optional.empty();

    /** To the network that has the files. It comes before {@link #open}. */
    NetworkClient connect(CommandContext context, Output output) {
        held = ticket(context, output).map(ReadOptions::unwrapped);
        return held.map(context::connectToShare).orElseGet(context::connectToRead);
    }

    Storage open(NetworkClient client, Output output) {
        stale.applyTo(client.owner());
        Storage storage = held.map(client::shared).orElseGet(client::storageToRead);
        return at(storage, when, output);
    }

    static Storage at(Storage storage, @Nullable String when, Output output) {
        if (when == null) {
            return storage;
        }
        History.Version version = storage.history().version(when);
        String number = String.valueOf(version.number());
        if (!number.equals(when)) {
            output.progress("Reading version " + number + ", of " + Formats.time(version.time()) + ".");
        }
        return storage.at(number);
    }

    private Optional<String> ticket(CommandContext context, Output output) {
        if (ticket != null || ticketFile != null) {
            require(ticket == null || ticketFile == null, "give either --ticket or --ticket-file");
            require(when == null, "a ticket shows only the current version, so it cannot be combined with --at");
            return Optional.ofNullable(ticketFile)
                    .map(file -> read(file, output))
                    .or(() -> Optional.ofNullable(ticket));
        }
        Optional<String> inherited = context.variable(VARIABLE);
        if (inherited.isPresent()) {
            require(
                    when == null && !context.hasChosenAllocation(),
                    VARIABLE + " is set, but --at and --allocation are for your own files; unset it to read those");
            output.progress("Reading the share in " + VARIABLE + ", not your own files.");
        }
        return inherited;
    }

    /** People save all that {@code share --json} prints, or its field with the quotes around it. */
    private static String unwrapped(String text) {
        Matcher wrapped = WRAPPED.matcher(text.strip());
        return wrapped.lookingAt() ? wrapped.group(1) : text;
    }

    private static String read(Path file, Output output) {
        boolean standard = StandardStreams.isStandard(file);
        String text = standard
                ? StandardStreams.readLines(output, "Paste the ticket, and then type Enter and Ctrl-D.")
                : TextFiles.read(file);
        ShardproofException.require(
                !text.isBlank(),
                ErrorCode.INVALID_AUTHTICKET,
                (standard ? "standard input" : file) + " holds no ticket");
        return text;
    }

    private void require(boolean condition, String problem) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), problem);
        }
    }
}
