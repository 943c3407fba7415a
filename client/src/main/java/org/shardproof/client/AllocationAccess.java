package org.shardproof.client;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.AuthTicket;

/** A wallet's access to an allocation: to all of it as its owner, or to the part that a ticket shares. */
record AllocationAccess(
        AllocationId id, NodeClients clients, @Nullable AuthTicket ticket, Keyring keyring) {
    private static final int READ_ATTEMPTS = 5;

    Allocation allocation() {
        Allocation allocation = clients.ledger().allocation(id);
        ShardproofException.require(
                ticket != null || allocation.owner().equals(clients.wallet().publicKey()),
                ErrorCode.INVALID_OPERATION,
                "allocation " + id + " belongs to another wallet");
        ShardproofException.require(
                allocation.isRecorded(),
                ErrorCode.INVALID_OPERATION,
                "allocation " + id + " was made for a Züs client, and only such a client can use it");
        allocation.funding().state().checkOpen();
        return allocation;
    }

    AllocationAccess requireOwner() {
        ShardproofException.require(ticket == null, ErrorCode.INVALID_OPERATION, "a ticket allows only reading");
        return this;
    }

    /** Reads shards, and then, whatever came of it, has the ledger look at those that were bad. */
    <T> T withShards(Allocation allocation, Function<ShardReader, T> reading) {
        ShardReader shards = ShardReader.of(allocation, clients, ticket == null ? "" : ticket.encoded());
        try {
            return reading.apply(shards);
        } finally {
            // A report that fails is not the read's failure. The ledger takes reports only from the owner.
            clients.parallel().each(ticket == null ? shards.reports() : List.of(), clients.ledger()::submit);
        }
    }

    /** Starts again if a commit lands in the middle, so that the result is of one version. */
    <T> T read(Function<VerifiedTree, T> reading) {
        for (int attempt = 1; ; attempt++) {
            Allocation allocation = allocation();
            try {
                return reading.apply(
                        ticket == null
                                ? new VerifiedTree(clients.ledger(), allocation)
                                : new VerifiedTree(clients.ledger(), allocation, ticket));
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CONFLICT || attempt == READ_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }
}
