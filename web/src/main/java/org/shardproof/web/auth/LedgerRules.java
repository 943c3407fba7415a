package org.shardproof.web.auth;

import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.Ledger;
import org.shardproof.web.request.NodeRequest;

/** The rules for the {@link Caller}s of the ledger's routes. */
final class LedgerRules {
    private LedgerRules() {}

    static void anyWallet(NodeRequest request) {
        request.grant(new SigningWallet(ledger(request).authenticate(request.credentials())));
    }

    static void recordReader(NodeRequest request) {
        ledger(request).admitToRecords(allocation(request), request.credentials());
    }

    static void recordReaderOrTicketHolder(NodeRequest request) {
        if (request.parameter(Caller.TICKET).isEmpty()) {
            recordReader(request);
        } else {
            ticketHolder(request);
        }
    }

    /** Grants the {@link ObjectRecord} that the ticket covers. */
    static void ticketHolder(NodeRequest request) {
        request.verifyParameters();
        request.grant(ledger(request)
                .admitToShared(
                        allocation(request),
                        new Hash(request.requiredParameter("path_hash")),
                        request.requiredParameter(Caller.TICKET),
                        request.credentials()));
    }

    static void ownerOrBlobber(NodeRequest request) {
        request.verifyParameters();
        ledger(request).viewer(request.credentials()).admitToShares(allocation(request));
    }

    private static Ledger ledger(NodeRequest request) {
        return request.node(Ledger.class);
    }

    private static AllocationId allocation(NodeRequest request) {
        return new AllocationId(request.requiredParameter("allocation"));
    }
}
