package org.shardproof.testing;

import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.RemotePath;

/** Share tickets that no node may accept. */
public final class ForgedTickets {
    private ForgedTickets() {}

    /** A ticket for the whole allocation that names its owner, but is signed by somebody else. */
    public static String forRoot(AllocationId id, Wallet owner, Wallet forger) {
        return new AuthTicket(
                        id, "", owner.id(), RemotePath.ROOT.lookupHash(id), "/", "d", "", 0, 1, Hash.NONE, false, "")
                .signedBy(forger)
                .encoded();
    }
}
