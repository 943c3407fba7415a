package org.shardproof.core;

import java.util.Random;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;

/** Fixed identities for tests that sign things. */
public final class Parties {
    public static final Wallet OWNER = Wallet.generate(new Random(1));
    public static final Wallet LEDGER = Wallet.generate(new Random(2));
    public static final Wallet STRANGER = Wallet.generate(new Random(3));
    public static final String ALLOCATION = Hashes.sha3("allocation");
    public static final String BLOBBER = Hashes.sha3("blobber");

    private Parties() {}
}
