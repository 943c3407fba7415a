package org.shardproof.cli.command.server;

import java.util.List;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.local.LocalCredits;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Storage;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;

/** Makes a network that has just started ready to store files. Only what is missing is done. */
public final class Provisioning {
    private Provisioning() {}

    /** Stakes the server's nodes. An owner who has no allocation gets credits, and on a local network an allocation, unless
     * it has had one: the blobbers may be about to hand that back to a ledger which has lost it. */
    public static void run(NetworkClient client, NetworkSettings settings) {
        client.hostedNodes().awaitRegistered();
        LocalCredits credits = new LocalCredits(client.operatorClients());
        boolean newOwner = client.ownerIdIfAny().isPresent()
                && client.owner().allocations().isEmpty();
        credits.prepare(newOwner ? List.of(client.ownerId()) : List.of());
        // If other servers are to join, an allocation made now would have all its slots on this one.
        if (newOwner
                && settings.address().isLocal()
                && client.defaultAllocation().read().isEmpty()
                && client.ledger().backups().restoredAt() == 0) {
            int slots = Math.min(Layout.DEFAULT.slots(), settings.blobbers());
            int data = Math.max(1, slots - Layout.DEFAULT.parity());
            Layout layout = new Layout(data, slots - data);
            // The option is needed if the blobbers' failure domain was set by name.
            Storage first = client.owner()
                    .createAllocation(layout, credits.defaultSize(layout), AllocationOption.ALLOW_SAME_MACHINE);
            client.defaultAllocation().set(new AllocationId(first.id()));
        }
    }
}
