package org.shardproof.cli.command.health;

import java.util.Optional;
import java.util.function.Function;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.core.ledger.reply.Replies;

/** Decides whose files {@code status} and {@code doctor} speak of, so that one tenant's trouble is not every wallet's verdict. */
final class StatusScope {
    private StatusScope() {}

    static Replies.Status fetch(NetworkClient client) {
        return choose(client.ledger()::status, client.ownerIdIfAny(), client.isLedgerOperator());
    }

    /**
     * The wallet's own files, or the whole network's if there is no wallet. The ledger's operator is also told every tenant's
     * alerts and warnings, and gets the whole view while it has no files of its own.
     */
    static Replies.Status choose(
            Function<String, Replies.Status> statusOf, Optional<String> ownerId, boolean operator) {
        Replies.Status own = statusOf.apply(ownerId.orElse(""));
        if (ownerId.isEmpty() || !operator) {
            return own;
        }
        Replies.Status whole = statusOf.apply("");
        return own.files() == 0
                ? whole
                : new Replies.Status(
                        own.round(),
                        own.files(),
                        own.degraded(),
                        own.lost(),
                        own.unchecked(),
                        own.safety(),
                        own.repairs(),
                        own.challenges(),
                        own.blobbers(),
                        own.validators(),
                        whole.warnings(),
                        whole.alerts());
    }
}
