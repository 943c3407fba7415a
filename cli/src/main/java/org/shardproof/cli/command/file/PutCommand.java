package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.command.history.UndoAdvice;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "put",
        description = "Store a file or a whole directory. An interrupted put continues when it is run again.")
public final class PutCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(index = "0", paramLabel = "LOCAL", description = "What to store, or - for standard input.")
    private Path local;

    @Parameters(
            index = "1",
            paramLabel = "REMOTE",
            description = "The copy's own path. Files already there are replaced.")
    private String remote;

    @Option(names = "--thumbnail", paramLabel = "IMAGE", description = "Store this small image with the file.")
    private @Nullable Path thumbnail;

    @Override
    public void run() {
        long started = System.nanoTime();
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storage();
            Storage.Stored stored = put(storage);
            stored.skipped().forEach(skipped -> output.progress("Skipped " + skipped));
            if (stored.resumed() > 0) {
                output.progress("The blobbers had " + Formats.bytes(stored.resumed())
                        + " of this already, which was not sent again.");
            }
            output.missedWrite(stored.warnings());
            output.result(
                    stored,
                    List.of("Stored " + Formats.count(stored.files(), "file") + " (" + Formats.bytes(stored.bytes())
                            + ") at " + RemotePath.parse(remote) + " in " + Formats.secondsSince(started) + "."
                            + Formats.newVersion(stored.version())));
            // A put removes nothing, so one file is never much.
            if (stored.files() > 1) {
                new UndoAdvice(context, output).after(storage, remote, stored.version());
            }
        }
    }

    private Storage.Stored put(Storage storage) {
        try (TransferProgress progress = output.transfer("Sent")) {
            if (!StandardStreams.isStandard(local)) {
                return put(storage, local, progress);
            }
            // A bad path must fail before the input is consumed.
            RemotePath.parseTarget(remote, false);
            if (!storage.isEncrypted()) {
                return StandardStreams.withInputAsFile(context.home(), file -> put(storage, file, progress));
            }
            return thumbnail == null
                    ? storage.put(System.in, remote, progress.withoutTotal())
                    : storage.put(System.in, thumbnail, remote, progress.withoutTotal());
        }
    }

    private Storage.Stored put(Storage storage, Path file, Progress progress) {
        return thumbnail == null ? storage.put(file, remote, progress) : storage.put(file, thumbnail, remote, progress);
    }
}
