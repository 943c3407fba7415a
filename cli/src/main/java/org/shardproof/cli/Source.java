package org.shardproof.cli;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.Storage;
import picocli.CommandLine.Option;

/** A mixin for the commands that read: from the wallet's own allocation, or from what a ticket shares. */
final class Source {
    @Option(
            names = "--ticket",
            paramLabel = "TICKET",
            description =
                    "Read what another wallet has shared. REMOTE then starts there, so / is the shared thing itself.")
    private @Nullable String ticket;

    Storage open(Session session) {
        return ticket == null ? session.storage() : session.shared(ticket);
    }
}
