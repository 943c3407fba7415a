package org.shardproof.node;

import java.nio.file.Path;
import java.time.Clock;
import java.util.random.RandomGenerator;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.Peers;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;

/** One node's identity and surroundings. Clock, randomness and network come through here, so tests can supply theirs. */
public record NodeContext(
        String name, String url, Path directory, Settings settings, RandomGenerator random, Peers peers) {

    public Wallet wallet() {
        return peers.wallet();
    }

    public String id() {
        return wallet().id();
    }

    public Clock clock() {
        return peers.clock();
    }

    public LedgerClient ledger() {
        return peers.ledger();
    }
}
