package org.shardproof.cli.command.history;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
        name = "restore",
        description = "Make a file or a directory what it was, as a new version. No file data is sent.",
        footer = {"", "What has been added below REMOTE since then is removed, and stays in history."})
public final class RestoreCommand implements Runnable {
    record Report(int commits, List<String> warnings, long version, long from) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "REMOTE", description = "What to bring back, or / for everything.")
    private String remote;

    @Option(
            names = "--at",
            required = true,
            paramLabel = "WHEN",
            description = "A version's number or name, a date or time, or an age such as 2d.")
    private String when;

    @Option(
            names = "--s3-versions",
            description =
                    "With /, also take S3's versions, locks and uploads back. Those made since go, even if locked.")
    private boolean s3Versions;

    @Override
    public void run() {
        RemotePath path = RemotePath.parse(remote);
        ShardproofException.require(
                !s3Versions || path.isRoot(), ErrorCode.INVALID_PARAMETERS, "--s3-versions goes only with / as REMOTE");
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storage();
            History.Version from = storage.history().version(when);
            String number = String.valueOf(from.number());
            Storage.Changed changed = s3Versions
                    ? storage.history().restoreWithS3Versions(number)
                    : storage.history().restore(remote, number);
            String state = " as it was in version " + from.number() + ", of " + Formats.time(from.time()) + ".";
            output.missedWrite(changed.warnings());
            output.result(
                    new Report(changed.commits(), changed.warnings(), changed.version(), from.number()),
                    List.of(
                            changed.commits() == 0
                                    ? "Nothing had to change: " + path + " is" + state
                                    : "Restored " + path + state + Formats.newVersion(changed.version())));
            new UndoAdvice(context, output).after(storage, remote, changed.version());
        }
    }
}
