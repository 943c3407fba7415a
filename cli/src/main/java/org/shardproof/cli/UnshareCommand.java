package org.shardproof.cli;

import java.util.List;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "unshare", description = "Revoke every ticket for a path and a recipient.")
final class UnshareCommand implements Runnable {
    record Report(String path, String recipient) {}

    @ParentCommand
    private Main main;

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
        try (Session session = main.session()) {
            session.storage().sharing().revoke(remote, recipient);
            String path = RemotePath.parse(remote);
            output.result(
                    new Report(path, recipient), List.of("Revoked the share of " + path + " with " + recipient + "."));
        }
    }
}
