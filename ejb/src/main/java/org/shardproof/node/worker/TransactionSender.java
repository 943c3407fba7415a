package org.shardproof.node.worker;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.transaction.Input;

/**
 * Sends a worker's transactions without waiting for their round. The worker sees from the ledger's state whether one
 * is still needed, so a lost one is sent again and nothing here has to survive a restart.
 */
public final class TransactionSender {
    private final LedgerClient ledger;
    private final Map<String, Hash> sent = new ConcurrentHashMap<>();

    public TransactionSender(LedgerClient ledger) {
        this.ledger = ledger;
    }

    /** Sends nothing while an earlier transaction on the subject is pending, and throws if that one failed. */
    public void send(String subject, Input input) {
        send(subject, List.of(input));
    }

    /** The same for several, each of which depends on the one before, so that the last tells of them all. */
    public void send(String subject, List<? extends Input> inputs) {
        Runnable submit = () -> inputs.forEach(input -> sent.put(subject, ledger.submit(input)));
        Hash earlier = sent.remove(subject);
        if (earlier == null) {
            submit.run();
            return;
        }
        Optional<Confirmation> confirmation;
        try {
            confirmation = ledger.chain().confirmation(earlier);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.NOT_FOUND) {
                throw e;
            }
            // The ledger has dropped it, or has been restored from a backup.
            submit.run();
            return;
        }
        confirmation.ifPresentOrElse(Confirmation::outputOrThrow, () -> sent.put(subject, earlier));
    }

    public void forget(String subject) {
        sent.remove(subject);
    }
}
