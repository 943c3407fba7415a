package org.shardproof.core.crypto;

import org.shardproof.core.hash.Hashes;

/** Salts that only one wallet can work out. They need no source of randomness, so a round can be made again. */
public final class Salts {
    private Salts() {}

    /** The signature that it comes from is shown to nobody. */
    public static String of(Wallet wallet, String purpose) {
        return Hashes.sha3(wallet.sign(Hashes.sha3(Hashes.join("shardproof-salt-1", purpose))))
                .hex();
    }
}
