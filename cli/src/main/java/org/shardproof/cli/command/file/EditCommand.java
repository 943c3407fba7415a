package org.shardproof.cli.command.file;

import java.util.List;
import java.util.Optional;
import org.shardproof.cli.command.history.UndoAdvice;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** A command that changes the tree and moves no data. */
public abstract class EditCommand implements Runnable {
    @ParentCommand
    private CommandContext context;

    @Mixin
    private Output output;

    abstract Storage.Changed edit(Storage storage);

    /** Says what was done. */
    abstract String summary();

    /** The path to restore if the command was a mistake. */
    Optional<String> removed() {
        return Optional.empty();
    }

    @Override
    public final void run() {
        try (NetworkClient client = context.connect()) {
            Storage storage = client.storage();
            Storage.Changed changed = edit(storage);
            output.missedWrite(changed.warnings());
            output.result(
                    changed,
                    List.of(
                            changed.commits() == 0
                                    ? "Nothing had to change."
                                    : summary() + Formats.newVersion(changed.version())));
            removed().ifPresent(remote -> new UndoAdvice(context, output).after(storage, remote, changed.version()));
        }
    }

    @Command(name = "mkdir", description = "Make a directory, and its parents.")
    public static final class Mkdir extends EditCommand {
        @Parameters(paramLabel = "REMOTE", description = "The directory's path.")
        private String remote;

        @Override
        Storage.Changed edit(Storage storage) {
            return storage.mkdir(remote);
        }

        @Override
        String summary() {
            return "Made " + RemotePath.parse(remote) + ".";
        }
    }

    @Command(name = "rm", description = "Remove a file, or a directory with all that is in it.")
    public static final class Remove extends EditCommand {
        @Parameters(paramLabel = "REMOTE", description = "What to remove.")
        private String remote;

        @Option(
                names = {"-r", "--recursive"},
                description = "Needed only to empty the root.")
        private boolean recursive;

        @Override
        Storage.Changed edit(Storage storage) {
            ShardproofException.require(
                    recursive || !RemotePath.parse(remote).isRoot(),
                    ErrorCode.INVALID_PARAMETERS,
                    "this would remove every file; add --recursive if that is meant");
            return storage.remove(remote);
        }

        @Override
        String summary() {
            return "Removed " + RemotePath.parse(remote) + ".";
        }

        @Override
        Optional<String> removed() {
            return Optional.of(remote);
        }
    }

    @Command(name = "mv", description = "Move or rename a file or a directory.")
    public static final class Move extends EditCommand {
        @Parameters(index = "0", paramLabel = "FROM", description = "What to move.")
        private String from;

        @Parameters(index = "1", paramLabel = "TO", description = "Its new path, which must not exist.")
        private String to;

        @Override
        Storage.Changed edit(Storage storage) {
            return storage.move(from, to);
        }

        @Override
        String summary() {
            return "Moved " + RemotePath.parse(from) + " to " + RemotePath.parse(to) + ".";
        }
    }

    @Command(name = "cp", description = "Copy a file or a directory within the allocation.")
    public static final class Copy extends EditCommand {
        @Parameters(index = "0", paramLabel = "FROM", description = "What to copy.")
        private String from;

        @Parameters(index = "1", paramLabel = "TO", description = "The copy's own path, which must not exist.")
        private String to;

        @Override
        Storage.Changed edit(Storage storage) {
            return storage.copy(from, to);
        }

        @Override
        String summary() {
            return "Copied " + RemotePath.parse(from) + " to " + RemotePath.parse(to) + ".";
        }
    }

    @Command(
            name = "rollback",
            description = "Undo the latest write, once.",
            footer = {
                "",
                "In an encrypted allocation this makes a new version, and 'restore' goes back further.",
                "In a plain one it undoes one commit, within a day of it, and cannot itself be undone."
            })
    public static final class Rollback extends EditCommand {
        @Override
        Storage.Changed edit(Storage storage) {
            return storage.rollback();
        }

        @Override
        String summary() {
            return "Rolled back the latest write.";
        }
    }
}
