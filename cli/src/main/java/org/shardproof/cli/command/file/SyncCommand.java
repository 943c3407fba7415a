package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
        Map<SyncOption, Boolean> chosen =
                Map.of(SyncOption.DELETE, delete, SyncOption.QUICK, quick, SyncOption.DRY_RUN, dryRun);
        Storage.Synced synced;
        try (NetworkClient client = context.connect();
                TransferProgress progress = output.transfer("Sent")) {
            synced = client.storage()
                    .sync(
                            local,
                            remote,
                            progress,
                            chosen.keySet().stream().filter(chosen::get).toArray(SyncOption[]::new));
        }
        synced.skipped().forEach(skipped -> output.progress("Skipped " + skipped));
        output.missedWrite(synced.warnings());
        List<String> lines = new ArrayList<>();
        if (dryRun) {
            synced.sent().forEach(path -> lines.add("send    " + path));
            synced.removed().forEach(path -> lines.add("remove  " + path));
        }
        lines.add((dryRun ? "Would send " : "Sent ")
                + Formats.count(synced.sent().size(), "file") + " (" + Formats.bytes(synced.bytes()) + ")"
                + (delete
                        ? (dryRun ? " and remove " : " and removed ")
                                + Formats.count(synced.removed().size(), "path")
                        : "")
                + "; " + synced.unchanged() + " unchanged.");
        output.result(synced, lines);
    }
}
