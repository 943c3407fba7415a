package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.shardproof.cli.command.history.UndoAdvice;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.option.RateOption;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Exclusions;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
        name = "sync",
        description = "Bring a stored directory up to date, sending only the files that are new or changed.")
public final class SyncCommand implements Callable<Integer> {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Spec
    private CommandSpec command;

    @Mixin
    private ExcludeOptions exclusions;

    @Mixin
    private RateOption rate;

    @Parameters(index = "0", paramLabel = "LOCAL", description = "What to store.")
    private Path local;

    @Parameters(index = "1", paramLabel = "REMOTE", description = "The copy's own path.")
    private String remote;

    @Option(names = "--delete", description = "Also remove what LOCAL no longer has.")
    private boolean delete;

    @Option(names = "--delete-unmounted", description = "Like --delete, even where a disk seems not to be mounted.")
    private boolean deleteUnmounted;

    @Option(
            names = {"-c", "--checksum"},
            description = "Read every file, and name those that seem to have rotted.")
    private boolean checksum;

    @Option(
            names = "--quick",
            description =
                    "Take a file of the same size and time to be unchanged, even if this machine has never read it.")
    private boolean quick;

    @Option(
            names = {"-n", "--dry-run"},
            description = "Only list what would be sent and removed.")
    private boolean dryRun;

    @Override
    public Integer call() {
        if (quick && checksum) {
            throw new ParameterException(command.commandLine(), "give either --quick or --checksum");
        }
        Exclusions excluded = exclusions.read();
        try (NetworkClient client = context.connect()) {
            rate.applyTo(client.owner());
            Storage storage = client.storage().excluding(excluded);
            Storage.Synced synced = Transfers.resultOf(Storage.Synced.class, () -> sync(storage));
            int status = Transfers.report(synced, synced.skipped(), output);
            output.missedWrite(synced.warnings());
            Stream<String> paths = dryRun
                    ? Stream.concat(
                            synced.sent().stream().map(path -> "send    " + path),
                            synced.removed().stream().map(path -> "remove  " + path))
                    : Stream.empty();
            output.result(synced, Stream.concat(paths, Stream.of(summary(synced))));
            new UndoAdvice(context, output).after(storage, synced.path(), synced.version());
            return status;
        }
    }

    private Storage.Synced sync(Storage storage) {
        Map<SyncOption, Boolean> chosen = Map.of(
                SyncOption.DELETE, deletes(),
                SyncOption.DELETE_UNMOUNTED, deleteUnmounted,
                SyncOption.CHECKSUM, checksum,
                SyncOption.QUICK, quick,
                SyncOption.DRY_RUN, dryRun);
        try (TransferProgress progress = output.transfer("Sent")) {
            return storage.sync(
                    local,
                    remote,
                    progress,
                    chosen.keySet().stream().filter(chosen::get).toArray(SyncOption[]::new));
        }
    }

    private boolean deletes() {
        return delete || deleteUnmounted;
    }

    private String summary(Storage.Synced synced) {
        return (dryRun ? "Would send " : "Sent ")
                + Formats.count(synced.sent().size(), "file") + " (" + Formats.bytes(synced.bytes()) + ")"
                + (deletes()
                        ? (dryRun ? " and remove " : " and removed ")
                                + Formats.count(synced.removed().size(), "path")
                        : "")
                + "; " + synced.unchanged() + " unchanged." + Transfers.leftOut(synced)
                + Formats.newVersion(synced.version());
    }
}
