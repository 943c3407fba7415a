package org.shardproof.cli.command.file;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.command.history.UndoAdvice;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Exclusions;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.files.local.LocalPaths;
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
        name = "put",
        customSynopsis = {
            "shardproof put [OPTIONS] LOCAL REMOTE",
            "       shardproof put [OPTIONS] --from-command REMOTE -- COMMAND..."
        },
        description = "Store a file or a whole directory. An interrupted put continues when it is run again.")
public final class PutCommand implements Callable<Integer> {
    @ParentCommand
    private CommandContext context;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Mixin
    private ExcludeOptions exclusions;

    @Mixin
    private RateOption rate;

    @Parameters(
            paramLabel = "LOCAL REMOTE",
            hideParamSyntax = true,
            description =
                    "What to store, or - for standard input, and the copy's own path. A single file goes into REMOTE if that is a"
                            + " directory or ends with /. Files already there are replaced.")
    private List<String> words = new ArrayList<>();

    @Option(
            names = "--from-command",
            paramLabel = "REMOTE",
            description =
                    "Run the command after --, and store its output only if it exits with 0. A pipe would hide its failure.")
    private @Nullable String commandRemote;

    @Option(names = "--thumbnail", paramLabel = "IMAGE", description = "Store this small image with the file.")
    private @Nullable Path thumbnail;

    @Override
    public Integer call() {
        checkUsage();
        long started = System.nanoTime();
        Exclusions excluded = exclusions.read();
        try (NetworkClient client = context.connect()) {
            rate.applyTo(client.owner());
            Storage storage = client.storage().excluding(excluded);
            Storage.Stored stored = Transfers.resultOf(Storage.Stored.class, () -> put(storage));
            int status = Transfers.report(stored, stored.skipped(), output);
            if (stored.resumed() > 0) {
                output.progress("The blobbers had " + Formats.bytes(stored.resumed())
                        + " of this already, which was not sent again.");
            }
            output.missedWrite(stored.warnings());
            output.result(
                    stored,
                    List.of("Stored " + Formats.count(stored.files(), "file") + " (" + Formats.bytes(stored.bytes())
                            + ") at " + stored.path() + " in " + Formats.secondsSince(started) + "."
                            + Transfers.leftOut(stored) + Formats.newVersion(stored.version())));
            // A put removes nothing, so one file is never much.
            if (stored.files() > 1) {
                new UndoAdvice(context, output).after(storage, stored.path(), stored.version());
            }
            return status;
        }
    }

    private void checkUsage() {
        if (commandRemote != null) {
            require(!words.isEmpty(), "missing the command, as in: put --from-command /db.sql -- pg_dump db");
            return;
        }
        require(
                words.size() > 1,
                words.isEmpty()
                        ? "missing required parameters: 'LOCAL', 'REMOTE'"
                        : "missing required parameter: 'REMOTE'");
        require(words.size() == 2, "unexpected argument '" + words.get(words.size() - 1) + "'");
        require(!words.get(0).isEmpty(), "LOCAL: the path is empty");
    }

    private Storage.Stored put(Storage storage) {
        try (TransferProgress progress = output.transfer("Sent")) {
            if (commandRemote != null) {
                // A bad path must fail before the command runs.
                RemotePath.parseTarget(commandRemote, false);
                try (CommandOutput in = new CommandOutput(words)) {
                    return put(storage, in, commandRemote, progress.withoutTotal());
                }
            }
            Path local = LocalPaths.path(words.get(0));
            String remote = words.get(1);
            if (StandardStreams.isStandard(local)) {
                return put(storage, System.in, remote, progress.withoutTotal());
            }
            return thumbnail == null
                    ? storage.put(local, remote, progress)
                    : storage.put(local, thumbnail, remote, progress);
        }
    }

    private Storage.Stored put(Storage storage, InputStream in, String remote, Progress progress) {
        return thumbnail == null ? storage.put(in, remote, progress) : storage.put(in, thumbnail, remote, progress);
    }

    private void require(boolean condition, String problem) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), problem);
        }
    }
}
