package org.shardproof.cli.command.file;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.Converters;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Storage;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.files.restore.FileDownload;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "get",
        description =
                "Fetch a file or a whole directory, checking every block. An interrupted get continues when it is run again.")
public final class GetCommand implements Callable<Integer> {
    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Mixin
    private ReadOptions source;

    @Mixin
    private RateOption rate;

    @Parameters(index = "0", paramLabel = "REMOTE", description = "What to fetch.")
    private String remote;

    @Parameters(
            index = "1",
            paramLabel = "LOCAL",
            description =
                    "The copy's own path, or - for standard output. A single file goes into LOCAL if that is a directory or ends with /."
                            + " Files already there are replaced.")
    private String typed;

    @Option(
            names = "--offset",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Start at this byte of the file.")
    private @Nullable Long offset;

    @Option(
            names = "--length",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "Fetch at most this much of the file, such as 10MiB.")
    private @Nullable Long length;

    @Option(names = "--thumbnail", description = "Fetch the file's thumbnail instead.")
    private boolean thumbnail;

    @Override
    public Integer call() {
        if (typed.isEmpty()) {
            throw new ParameterException(command.commandLine(), "LOCAL: the path is empty");
        }
        // A path loses the slash at its end, and keeps a dot.
        Path local = LocalPaths.path(typed.endsWith("/") ? typed + "." : typed);
        boolean ranged = offset != null || length != null;
        if (ranged && thumbnail) {
            throw new ParameterException(
                    command.commandLine(), "--thumbnail cannot be combined with --offset or --length");
        }
        if (StandardStreams.isStandard(local)) {
            toOutput();
            return ExitCode.OK;
        }
        long started = System.nanoTime();
        Storage.Fetched fetched;
        try (NetworkClient client = source.connect(context, output);
                TransferProgress progress = output.transfer("Received")) {
            Storage storage = open(client);
            if (ranged) {
                fetched = range(
                        storage,
                        FileDownload.localFor(RemotePath.parse(remote).name().replace("/", "part"), local));
            } else {
                fetched = Transfers.resultOf(
                        Storage.Fetched.class,
                        () -> thumbnail ? storage.getThumbnail(remote, local) : storage.get(remote, local, progress));
            }
        }
        int status = Transfers.report(fetched, List.of(), output);
        if (fetched.resumed() > 0) {
            output.progress("Resumed: " + Formats.bytes(fetched.resumed()) + " had arrived already.");
        }
        fetched.warnings().forEach(warning -> output.progress("Used parity in place of " + warning));
        output.result(
                fetched,
                List.of("Fetched " + Formats.count(fetched.files(), "file") + " (" + Formats.bytes(fetched.bytes())
                        + ") to " + fetched.path() + " in " + Formats.secondsSince(started) + "."
                        + Transfers.leftOut(fetched)));
        return status;
    }

    private Storage open(NetworkClient client) {
        rate.applyTo(client.owner());
        return source.open(client, output);
    }

    private void toOutput() {
        if (thumbnail || output.isJson()) {
            throw new ParameterException(
                    command.commandLine(),
                    "standard output is taken by the file, so - cannot be combined with --thumbnail or --json");
        }
        try (NetworkClient client = source.connect(context, output)) {
            StandardStreams.toOutput(out -> read(open(client), out)
                    .warnings()
                    .forEach(warning -> output.progress("Used parity in place of " + warning)));
        }
    }

    private Storage.Fetched read(Storage storage, OutputStream out) {
        return storage.read(
                remote,
                Objects.requireNonNullElse(offset, 0L),
                Objects.requireNonNullElse(length, Long.MAX_VALUE),
                out);
    }

    private Storage.Fetched range(Storage storage, Path local) {
        ShardproofException.require(
                !Files.exists(local) || Files.isRegularFile(local),
                ErrorCode.IO_ERROR,
                "cannot write " + local + ": it exists and is not a regular file");
        try (PendingFile file = PendingFile.privately(local)) {
            file.keepPermissions();
            Storage.Fetched fetched = read(storage, file.stream());
            file.commit();
            return new Storage.Fetched(
                    LocalPaths.text(local), 1, fetched.bytes(), 0, List.of(), List.of(), fetched.warnings());
        } catch (IOException e) {
            throw ShardproofException.io("write " + local, e);
        }
    }
}
