package org.shardproof.core;

import java.util.Random;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** Fixed identities for tests that sign things. */
public final class Parties {
    public static final Wallet OWNER = Wallet.generate(new Random(1));
    public static final Wallet LEDGER = Wallet.generate(new Random(2));
    public static final Wallet STRANGER = Wallet.generate(new Random(3));
    public static final AllocationId ALLOCATION =
            new AllocationId(Hashes.sha3("allocation").hex());
    public static final NodeId BLOBBER = new NodeId(Hashes.sha3("blobber").hex());

    private Parties() {}
}
