package org.shardproof.web.auth;

import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.access.RecordAccess;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.RouteParameter;

/** The rules for the {@link Caller}s of the ledger's routes. */
final class LedgerRules {
    private LedgerRules() {}

    static void anyWallet(NodeRequest request) {
        request.grant(new SigningWallet(ledger(request).authenticate(request.credentials())));
    }

    static void recordReader(NodeRequest request) {
        admit(request, reader(request));
    }

    /** What is wrong with the objects is told to a client of any age. */
    static void reportReader(NodeRequest request) {
        admit(request, new RecordAccess.Reader(reader(request).id(), Long.MAX_VALUE));
    }

    static void recordReaderOrTicketHolder(NodeRequest request) {
        if (request.parameter(Caller.TICKET).isEmpty()) {
            RecordAccess.Reader reader = reader(request);
            ledger(request).admit(access -> access.admitToObjects(allocation(request), reader));
            return;
        }
        request.verifyParameters();
        Hash directory = new Hash(request.requiredParameter("path_hash"));
        RecordAccess.Reader reader = reader(request);
        AuthTicket ticket = ticket(request);
        ledger(request).open(allocation(request), ticket, reader.id(), access -> {
            access.admitToDirectory(allocation(request), directory, ticket, reader);
            return true;
        });
    }

    /** Grants the {@link ObjectRecord} that the ticket covers. */
    static void ticketHolder(NodeRequest request) {
        request.verifyParameters();
        Hash lookupHash = new Hash(request.requiredParameter("path_hash"));
        RecordAccess.Reader reader = reader(request);
        AuthTicket ticket = ticket(request);
        request.grant(ledger(request)
                .<ObjectRecord>open(
                        allocation(request),
                        ticket,
                        reader.id(),
                        access -> access.open(allocation(request), lookupHash, ticket, reader)));
    }

    static void ownerOrBlobber(NodeRequest request) {
        request.verifyParameters();
        request.grant(
                new SigningWallet(ledger(request).viewer(request.credentials()).admitToShares(allocation(request))));
    }

    static void ownerOrOperator(NodeRequest request) {
        String id = ledger(request).authenticate(request.credentials());
        request.verifyParameters();
        ledger(request).admitToTrail(allocation(request), id);
    }

    private static void admit(NodeRequest request, RecordAccess.Reader reader) {
        ledger(request).admit(access -> access.admit(allocation(request), reader));
    }

    private static RecordAccess.Reader reader(NodeRequest request) {
        String id = ledger(request).authenticate(request.credentials());
        String level = request.parameter(Caller.CLIENT_LEVEL);
        return new RecordAccess.Reader(
                id, level.isEmpty() ? MinClient.FIRST_LEVEL : RouteParameter.number(Caller.CLIENT_LEVEL, level));
    }

    private static AuthTicket ticket(NodeRequest request) {
        return AuthTicket.parse(request.requiredParameter(Caller.TICKET));
    }

    private static Ledger ledger(NodeRequest request) {
        return request.node(Ledger.class);
    }

    private static AllocationId allocation(NodeRequest request) {
        return new AllocationId(request.requiredParameter("allocation"));
    }
}
