package org.shardproof.node;

import java.nio.file.Path;
import java.time.Clock;
import java.util.random.RandomGenerator;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;

/** One node's identity and surroundings. Clock, randomness and network come through here, so tests can supply theirs. */
public record NodeContext(
        String name, String url, Path directory, Settings settings, RandomGenerator random, NodeClients clients) {

    public Wallet wallet() {
        return clients.wallet();
    }

    public NodeId id() {
        return new NodeId(wallet().id());
    }

    public Clock clock() {
        return clients.clock();
    }

    public LedgerClient ledger() {
        return clients.ledger();
    }
}
