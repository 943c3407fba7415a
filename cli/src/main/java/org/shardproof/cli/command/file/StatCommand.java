package org.shardproof.cli.command.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.core.hash.Hash;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "stat", description = "Show what is recorded of a file or a directory.")
public final class StatCommand implements Runnable {
    record Report(
            String name,
            Storage.Type type,
            long size,
            long entries,
            @Nullable String modified,
            Hash hash,
            String mediaType,
            long thumbnailSize,
            @Nullable String mode,
            @Nullable Long uid,
            @Nullable Long gid,
            @Nullable String target) {}

    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    @Mixin
    private ReadOptions source;

    @Parameters(paramLabel = "REMOTE", description = "A file or a directory.")
    private String remote;

    @Override
    public void run() {
        try (NetworkClient client = source.connect(context, output)) {
            Storage.Info info = source.open(client, output).stat(remote);
            ListCommand.Row row = ListCommand.Row.of(new Storage.Entry(
                    info.name(), info.type(), info.size(), info.modified(), info.permissions(), info.target()));
            List<String> lines = new ArrayList<>(List.of(
                    "Name:      " + info.name(),
                    "Size:      " + Formats.bytes(info.size()) + " (" + info.size() + " bytes)",
                    "Modified:  " + Objects.requireNonNullElse(row.modified(), "not recorded"),
                    "Mode:      "
                            + (row.mode() == null
                                    ? "not recorded"
                                    : row.mode() + ", of user " + row.uid() + " and group " + row.gid())));
            lines.addAll(
                    switch (info.type()) {
                        case DIRECTORY -> List.of("Entries:   " + info.entries());
                        case LINK -> List.of("Link to:   " + info.target());
                        case FILE ->
                            List.of(
                                    "Type:      " + info.mediaType(),
                                    "Hash:      " + info.hash(),
                                    "Thumbnail: "
                                            + (info.thumbnailSize() == 0
                                                    ? "none"
                                                    : Formats.bytes(info.thumbnailSize())));
                    });
            output.result(
                    new Report(
                            info.name(),
                            info.type(),
                            info.size(),
                            info.entries(),
                            row.modified(),
                            new Hash(info.hash()),
                            info.mediaType(),
                            info.thumbnailSize(),
                            row.mode(),
                            row.uid(),
                            row.gid(),
                            row.target()),
                    lines);
        }
    }
}
