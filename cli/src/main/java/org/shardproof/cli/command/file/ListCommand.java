package org.shardproof.cli.command.file;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(name = "ls", description = "List a stored directory.")
public final class ListCommand implements Runnable {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneId.systemDefault());

    /** {@code mode} is in octal. Null is not recorded, or for {@code target} no link. */
    record Row(
            String name,
            Storage.Type type,
            long size,
            @Nullable String modified,
            @Nullable String mode,
            @Nullable Long uid,
            @Nullable Long gid,
            @Nullable String target) {
        static Row of(Storage.Entry entry) {
            Optional<Storage.Permissions> permissions = Optional.ofNullable(entry.permissions());
            return new Row(
                    entry.name(),
                    entry.type(),
                    entry.size(),
                    Objects.toString(entry.modified(), null),
                    permissions.map(known -> Formats.mode(known.mode())).orElse(null),
                    permissions.map(Storage.Permissions::uid).orElse(null),
                    permissions.map(Storage.Permissions::gid).orElse(null),
                    entry.type() == Storage.Type.LINK ? entry.target() : null);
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
            paramLabel = "REMOTE",
            defaultValue = "/",
            description = "A directory or a file (default /).")
    private String remote;

    @Mixin
    private ReadOptions source;

    @Option(
            names = {"-R", "--recursive"},
            description = "List all that lies deeper too.")
    private boolean recursive;

    @Option(
            names = {"-l", "--long"},
            description = "Show modes, owners and times too.")
    private boolean longForm;

    @Option(names = "--limit", paramLabel = "N", description = "List at most this many entries.")
    private @Nullable Long limit;

    @Option(names = "--after", paramLabel = "NAME", description = "Start after this name, the last of the page before.")
    private @Nullable String after;

    @Override
    public void run() {
        if (recursive && (limit != null || after != null)) {
            throw new ParameterException(
                    command.commandLine(),
                    "--limit and --after page through one directory, and cannot be combined with -R");
        } else if (limit != null && limit < 1) {
            throw new ParameterException(command.commandLine(), "--limit must be at least 1");
        }
        try (NetworkClient client = source.connect(context, output)) {
            Storage storage = source.open(client, output);
            output.<Row>list(rows -> visit(storage, entry -> rows.accept(Row.of(entry))), this::line);
        }
    }

    private void visit(Storage storage, Consumer<Storage.Entry> visitor) {
        if (recursive) {
            storage.forEach(remote, true, visitor);
        } else {
            // A directory's name may be pasted with the slash that its line has.
            String last = Objects.requireNonNullElse(after, "").replaceFirst("/$", "");
            storage.forEach(remote, last, Objects.requireNonNullElse(limit, Long.MAX_VALUE), visitor);
        }
    }

    private String line(Row row) {
        String name = row.name()
                + (row.type() == Storage.Type.DIRECTORY ? "/" : "")
                + (row.target() == null ? "" : " -> " + row.target());
        if (!longForm) {
            return "%10s  %s".formatted(Formats.bytes(row.size()), name);
        }
        return "%s  %11s  %10s  %-19s  %s"
                .formatted(
                        letters(row.type(), row.mode()),
                        row.uid() == null ? "-" : row.uid() + ":" + row.gid(),
                        Formats.bytes(row.size()),
                        row.modified() == null ? "-" : TIME.format(Instant.parse(row.modified())),
                        name);
    }

    /** As the system's own ls writes a mode, with question marks for one that is not recorded. */
    private static String letters(Storage.Type type, @Nullable String octal) {
        StringBuilder letters = new StringBuilder(
                switch (type) {
                    case FILE -> "-";
                    case DIRECTORY -> "d";
                    case LINK -> "l";
                });
        if (octal == null) {
            return letters + "?".repeat(9);
        }
        int mode = Integer.parseInt(octal, 8);
        for (int party = 0; party < 3; party++) {
            int bits = mode >> (6 - 3 * party);
            String run = (mode & (04000 >> party)) == 0 ? "-x" : party < 2 ? "Ss" : "Tt";
            letters.append((bits & 4) == 0 ? '-' : 'r')
                    .append((bits & 2) == 0 ? '-' : 'w')
                    .append(run.charAt(bits & 1));
        }
        return letters.toString();
    }
}
