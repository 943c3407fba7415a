package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.shardproof.cli.command.history.UndoAdvice;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "sync",
        description = "Bring a stored directory up to date, sending only the files that are new or changed.")
public final class SyncCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(index = "0", paramLabel = "LOCAL", description = "What to store.")
    private Path local;

    @Parameters(index = "1", paramLabel = "REMOTE", description = "The copy's own path.")
    private String remote;

    @Option(names = "--delete", description = "Also remove what LOCAL no longer has.")
    private boolean delete;

    @Option(
            names = "--quick",
            description = "Take a file of the same size and time to be unchanged, instead of reading it.")
    private boolean quick;

    @Option(
            names = {"-n", "--dry-run"},
            description = "Only list what would be sent and removed.")
    private boolean dryRun;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storage();
            Storage.Synced synced = sync(storage);
            synced.skipped().forEach(skipped -> output.progress("Skipped " + skipped));
            output.missedWrite(synced.warnings());
            Stream<String> paths = dryRun
                    ? Stream.concat(
                            synced.sent().stream().map(path -> "send    " + path),
                            synced.removed().stream().map(path -> "remove  " + path))
                    : Stream.empty();
            output.result(synced, Stream.concat(paths, Stream.of(summary(synced))));
            new UndoAdvice(context, output).after(storage, remote, synced.version());
        }
    }

    private Storage.Synced sync(Storage storage) {
        Map<SyncOption, Boolean> chosen =
                Map.of(SyncOption.DELETE, delete, SyncOption.QUICK, quick, SyncOption.DRY_RUN, dryRun);
        try (TransferProgress progress = output.transfer("Sent")) {
            return storage.sync(
                    local,
                    remote,
                    progress,
                    chosen.keySet().stream().filter(chosen::get).toArray(SyncOption[]::new));
        }
    }

    private String summary(Storage.Synced synced) {
        return (dryRun ? "Would send " : "Sent ")
                + Formats.count(synced.sent().size(), "file") + " (" + Formats.bytes(synced.bytes()) + ")"
                + (delete
                        ? (dryRun ? " and remove " : " and removed ")
                                + Formats.count(synced.removed().size(), "path")
                        : "")
                + "; " + synced.unchanged() + " unchanged." + Formats.newVersion(synced.version());
    }
}
