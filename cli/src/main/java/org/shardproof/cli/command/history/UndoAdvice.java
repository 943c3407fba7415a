package org.shardproof.cli.command.history;

import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.client.History;
import org.shardproof.client.Storage;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Says how to undo a write that removed a file, or replaced many. */
public record UndoAdvice(CommandContext context, Output output) {
    private static final int MANY_FILES = 10;

    /** {@code version} is the one that the write made of {@code remote}, or 0. */
    public void after(Storage storage, String remote, long version) {
        if (version <= 1) {
            return;
        }
        String undo =
                context.commandLine("restore", RemotePath.parse(remote).text(), "--at", String.valueOf(version - 1));
        History.Replaced replaced;
        try {
            replaced = storage.history().replacedBy(version);
        } catch (ShardproofException e) {
            // The write has succeeded, and must not seem to have failed.
            output.progress("What this replaced could not be counted: " + e.getMessage() + ".");
            return;
        }
        if (replaced.removed() > 0 || replaced.changed() >= MANY_FILES) {
            output.progress("History keeps the " + Formats.count(replaced.removed() + replaced.changed(), "file")
                    + " that this " + verbs(replaced) + ". To undo it:");
            output.progress("  " + undo);
        }
    }

    private static String verbs(History.Replaced replaced) {
        if (replaced.changed() == 0) {
            return "removed";
        }
        return replaced.removed() == 0 ? "replaced" : "removed or replaced";
    }
}
