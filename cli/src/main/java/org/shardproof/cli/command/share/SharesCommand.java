package org.shardproof.cli.command.share;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Output;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParentCommand;

@Command(name = "shares", description = "List the shares that are in force.")
public final class SharesCommand implements Runnable {
    record Row(RemotePath path, String recipient, @Nullable String expires) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Override
    public void run() {
        try (NetworkClient client = context.connect()) {
            List<Row> rows = client.storage().sharing().list().stream()
                    .map(share -> new Row(
                            new RemotePath(share.path()), share.recipient(), Objects.toString(share.expires(), null)))
                    .toList();
            output.result(
                    rows,
                    rows.stream()
                            .map(row -> "%-20s  %-64s  %s"
                                    .formatted(
                                            Objects.requireNonNullElse(row.expires(), "never"),
                                            row.recipient(),
                                            row.path().isEmpty() ? "(a path where nothing is stored now)" : row.path()))
                            .toList());
        }
    }
}
