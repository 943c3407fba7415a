package org.shardproof.cli.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Urls;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;

/**
 * Where a home's ledger is, and its key. A home that does not run the ledger keeps this in {@code ledger.json}.
 *
 * @param others the ledger's further servers
 */
public record LedgerLocation(int format, String url, List<String> others, String key) {
    private static final int FORMAT = 1;

    /** Empty unless the home has been connected. */
    public static Optional<LedgerLocation> read(Home home) {
        Path file = home.ledgerLocationFile();
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        LedgerLocation stored = StoredJson.read(file, FORMAT, LedgerLocation.class);
        Optional<PublicKey> key = PublicKey.parse(stored.key.strip().toLowerCase(Locale.ROOT));
        ShardproofException.require(key.isPresent(), ErrorCode.INVALID_PARAMETERS, file + ": key is not a public key");
        return Optional.of(new LedgerLocation(
                FORMAT,
                Urls.withoutUser(Urls.parse(file + ": url", stored.url)).toString(),
                stored.others.stream()
                        .map(url -> HostConfig.ledgerUrl(file + ": others", url))
                        .toList(),
                key.get().hex()));
    }

    /**
     * Asks for the ledger's key, which must be the {@code expected} one, if any. Unless the ledger is {@code replacing} the
     * home's, it must also be the key that the home knows, if any.
     */
    public static LedgerLocation find(
            Home home, Transport transport, String typedUrl, String expected, boolean replacing) {
        requireNoOwnLedger(home);
        String url = HostConfig.ledgerUrl("the ledger's address", typedUrl);
        Replies.Network network = new NodeEndpoint(
                        "the ledger",
                        NodeId.NONE,
                        url,
                        new NodeEndpoint.Caller(Wallet.generate(new SecureRandom()), transport, Clock.systemUTC()))
                .call(new Request("GET", "/network"), Replies.Network.class);
        String key = new PublicKey(network.ledgerKey()).hex();
        ShardproofException.require(
                expected.isEmpty() || expected.strip().equalsIgnoreCase(key),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger at " + url + " has another key than the one given");
        requireSameLedger(home, url, key, replacing);
        // A lone server is known by the address that reached it, which may be a proxy's.
        List<String> others = network.miners().size() < 2
                ? List.of()
                : network.miners().stream()
                        .map(server -> HostConfig.ledgerUrl("each of the ledger's servers", server))
                        .filter(server -> !server.equals(url))
                        .toList();
        return new LedgerLocation(FORMAT, url, others, key);
    }

    /** The same for a ledger that a blobber has named. */
    public static LedgerLocation at(Home home, List<String> ledgerUrls, PublicKey key, boolean replacing) {
        requireNoOwnLedger(home);
        List<String> urls = ledgerUrls.stream()
                .map(url -> HostConfig.ledgerUrl("each of the ledger's servers", url))
                .toList();
        ShardproofException.require(
                !urls.isEmpty(), ErrorCode.CORRUPT_DATA, "the blobbers name no address of their ledger");
        requireSameLedger(home, urls.get(0), key.hex(), replacing);
        return new LedgerLocation(FORMAT, urls.get(0), urls.subList(1, urls.size()), key.hex());
    }

    public static void requireNoOwnLedger(Home home) {
        ShardproofException.require(
                NetworkSettings.read(home).filter(NetworkSettings::hostsLedger).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                home.root() + " has a ledger of its own; set SHARDPROOF_HOME to another directory");
    }

    private static void requireSameLedger(Home home, String url, String key, boolean replacing) {
        ShardproofException.require(
                replacing || read(home).filter(known -> !known.key.equals(key)).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                home.root() + " belongs to another ledger than the one at " + url + ", whose key is " + key
                        + "; add --new-ledger if that one replaces yours, or set SHARDPROOF_HOME to another directory");
    }

    /** Empty for a home that has no network yet. */
    public static Optional<LedgerLocation> known(Home home) {
        return read(home)
                .or(() -> NetworkSettings.read(home)
                        .filter(NetworkSettings::hostsLedger)
                        .map(own -> of(home, own)));
    }

    public static LedgerLocation of(Contact contact) {
        List<String> urls = contact.urls();
        return new LedgerLocation(FORMAT, urls.get(0), urls.subList(1, urls.size()), contact.key());
    }

    /** The home's own ledger, or else the one that it is connected to. */
    public static LedgerLocation of(Home home, NetworkSettings settings) {
        return settings.hostsLedger()
                ? new LedgerLocation(
                        FORMAT,
                        settings.ledgerUrl().toString(),
                        List.of(),
                        WalletFile.read(home.nodeWallet(NetworkSettings.LEDGER))
                                .publicKey()
                                .hex())
                : read(home)
                        .orElseThrow(() -> new ShardproofException(
                                ErrorCode.NOT_FOUND,
                                home.ledgerLocationFile()
                                        + " is missing; run 'shardproof connect' with the ledger's address"));
    }

    public List<String> urls() {
        return Stream.concat(Stream.of(url), others.stream()).toList();
    }

    public PublicKey publicKey() {
        return new PublicKey(key);
    }

    public void write(Home home) {
        home.create();
        try {
            DurableFiles.write(home.ledgerLocationFile(), (Json.pretty(this) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw ShardproofException.io("write " + home.ledgerLocationFile(), e);
        }
    }
}
