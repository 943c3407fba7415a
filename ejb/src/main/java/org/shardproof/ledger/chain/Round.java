package org.shardproof.ledger.chain;

import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.node.database.KeyWindow;

/** The round that is being made. Rules take their time and their chance from here, so the log alone decides them. */
public record Round(long number, long time, long seed, Hash previousHash, Wallet ledger, Settings settings) {

    /** Whether more rounds than the setting allows have passed since {@code start}. */
    public boolean isPast(long start, Setting rounds) {
        return number - start > settings.get(rounds);
    }

    /** Draws that depend on the round's seed and on what they are for. */
    public GoRandom random(String purpose) {
        return new GoRandom(seedOf(Hashes.sha3(Hashes.join(seed, purpose))));
    }

    /** A random part of a table. */
    public KeyWindow window(String purpose, int rows) {
        return new KeyWindow(Hashes.sha3(Hashes.join(seed, "window", purpose)).hex(), rows);
    }

    /** The first eight bytes of a hash, as a signed number. */
    public static long seedOf(Hash hash) {
        return Long.parseUnsignedLong(hash.hex().substring(0, 16), 16);
    }
}
