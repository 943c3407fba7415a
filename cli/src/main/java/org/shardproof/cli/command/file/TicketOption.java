package org.shardproof.cli.command.file;

import org.jspecify.annotations.Nullable;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.client.Storage;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin for the commands that read: from the wallet's own allocation, or from what a ticket shares. */
final class TicketOption {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--ticket",
            paramLabel = "TICKET",
            description =
                    "Read what another wallet has shared. REMOTE then starts there, so / is the shared thing itself.")
    private @Nullable String ticket;

    Storage open(NetworkClient client) {
        Storage storage = ticket == null ? client.storage() : client.shared(ticket);
        if (storage.isRestoring()) {
            command.commandLine()
                    .getErr()
                    .println(
                            "Warning: the ledger was restored from a backup, so this is an older version of the files; see 'shardproof status'.");
        }
        return storage;
    }
}
