package org.shardproof.client.objects.evidence;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/**
 * What an allocation's blobbers tell a ledger that asks them whether it has lost anything.
 *
 * @param latest the latest version that any of them shows with the ledger's own signature
 * @param doubt why they are too few to be sure, by a reader's rule, or empty
 */
public record LedgerInquiry(Optional<RecordedVersion> latest, String doubt) {
    /** A blobber counts only once {@code alsoAsk} has returned for it. That runs on several threads, and may outlast this call. */
    public static LedgerInquiry of(Allocation allocation, NodeClients ledger, Consumer<BlobberClient> alsoAsk) {
        Answers answers = new Poll(allocation.id(), ledger, allocation.parties(), Map.of(), alsoAsk).besideLedger();
        return new LedgerInquiry(
                answers.highestOfOwnLedger(), answers.areSureBesideLedger() ? "" : answers.shortfall());
    }
}
