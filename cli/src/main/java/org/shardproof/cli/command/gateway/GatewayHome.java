package org.shardproof.cli.command.gateway;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.keys.SharedFile;
import org.shardproof.gateway.links.Links;

/** What the home keeps for the gateway of one allocation. It lies under the first id, so that keys and links outlast a recode. */
record GatewayHome(Path directory) {
    private static final Clock CLOCK = Clock.systemUTC();

    /** Where the file browser was last served. It is empty if it never was. */
    record Served(String browserUrl) {}

    static GatewayHome of(CommandContext context, Storage storage) {
        AllocationId id = new AllocationId(storage.placement().firstId());
        ShardproofException.require(
                storage.isEncrypted(),
                ErrorCode.INVALID_OPERATION,
                "the gateway serves only an encrypted allocation, and " + id.shortForm()
                        + " is plain; choose another with --allocation");
        return new GatewayHome(context.home().gateway(id));
    }

    /** It does without the ledger, as a running gateway's reads do. */
    static GatewayHome toRead(CommandContext context) {
        try (NetworkClient client = context.connectToRead()) {
            return new GatewayHome(context.home()
                    .gateway(new AllocationId(client.storageToRead().placement().firstId())));
        }
    }

    /** Of every allocation. It asks no node, so that no outage keeps a key or a link from being revoked. */
    static List<GatewayHome> all(Home home) {
        try (Stream<Path> all = Files.exists(home.gateways()) ? Files.list(home.gateways()) : Stream.empty()) {
            return all.filter(Files::isDirectory).map(GatewayHome::new).toList();
        } catch (IOException e) {
            throw ShardproofException.io("read " + home.gateways(), e);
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
