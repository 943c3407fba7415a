package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.StandardStreams;
import org.shardproof.cli.output.TransferProgress;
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
        Storage.Stored stored;
        try (NetworkClient client = context.connect();
                TransferProgress progress = output.transfer("Sent")) {
            Storage storage = client.storage();
            Function<Path, Storage.Stored> put = file -> thumbnail == null
                    ? storage.put(file, remote, progress)
                    : storage.put(file, thumbnail, remote, progress);
            if (StandardStreams.isStandard(local)) {
                // A bad path must fail before the input is consumed.
                RemotePath.parseTarget(remote, false);
                stored = StandardStreams.withInputAsFile(context.home(), put);
            } else {
                stored = put.apply(local);
            }
        }
        stored.skipped().forEach(skipped -> output.progress("Skipped " + skipped));
        output.resumed(stored.resumed());
        output.missedWrite(stored.warnings());
        output.result(
                stored,
                List.of("Stored " + Formats.count(stored.files(), "file") + " (" + Formats.bytes(stored.bytes())
                        + ") at " + RemotePath.parse(remote) + " in " + Formats.secondsSince(started) + "."));
    }
}
