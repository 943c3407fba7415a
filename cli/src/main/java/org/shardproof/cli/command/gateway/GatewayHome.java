package org.shardproof.cli.command.gateway;

import java.nio.file.Path;
import java.time.Clock;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.keys.SharedFile;
import org.shardproof.gateway.links.Links;

/** What the home keeps for the gateway of one allocation. */
record GatewayHome(Path directory) {
    private static final Clock CLOCK = Clock.systemUTC();

    /** Where the file browser was last served. It is empty if it never was. */
    record Served(String browserUrl) {}

    static GatewayHome of(CommandContext context, NetworkClient client) {
        Allocation allocation = client.allocation();
        ShardproofException.require(
                allocation.isEncrypted(),
                ErrorCode.INVALID_OPERATION,
                "the gateway serves only an encrypted allocation, and "
                        + allocation.id().shortForm() + " is plain; choose another with --allocation");
        return new GatewayHome(context.home().gateway(allocation.id()));
    }

    static GatewayHome of(CommandContext context) {
        try (NetworkClient client = context.connect()) {
            return of(context, client);
        }
    }

    AccessKeys keys() {
        return new AccessKeys(directory.resolve("keys.json"), CLOCK);
    }

    Links links() {
        return new Links(directory.resolve("links.json"), keys(), CLOCK);
    }

    SharedFile<Served> served() {
        return new SharedFile<>(directory.resolve("served.json"), Served.class, new Served(""));
    }
}
