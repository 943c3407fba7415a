package org.shardproof.cli.command.share;

import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "unshare", description = "Revoke every ticket for a path and a recipient.")
public final class UnshareCommand implements Runnable {
    record Report(RemotePath path, String recipient) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Parameters(paramLabel = "REMOTE", description = "The path that was shared.")
    private String remote;

    @Option(
            names = "--to",
            required = true,
            paramLabel = "ID",
            description = "The wallet's id, or 'anyone', as it was given to 'share'.")
    private String recipient;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            client.storage().sharing().revoke(remote, recipient);
            RemotePath path = RemotePath.parse(remote);
            output.result(
                    new Report(path, recipient), List.of("Revoked the share of " + path + " with " + recipient + "."));
        }
    }
}
