package org.shardproof.cli.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;

/**
 * What a local network remembers between runs, in {@code network.json}.
 *
 * @param address the field is named "reach" in {@code launch.json}
 */
public record NetworkSettings(
        int port,
        int blobbers,
        int validators,
        @JsonProperty("reach") ServerAddress address) {
    public static final NetworkSettings DEFAULTS = new NetworkSettings(9400, 8, 4);
    public static final String LEDGER = "ledger";

    private static final int FORMAT = 1;
    private static final int PORTS = 10;
    private static final int MAX_NODES = 64;

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    record Stored(int format, int port, int blobbers, int validators, String url, String listen, String name) {}

    public NetworkSettings(int port, int blobbers, int validators) {
        this(port, blobbers, validators, ServerAddress.LOCAL);
    }

    public NetworkSettings {
        checkPort(port);
        checkBlobbers(blobbers, address);
        checkValidators(validators, address);
    }

    /** Empty if the home has no network yet. */
    public static Optional<NetworkSettings> read(Home home) {
        Path file = home.settingsFile();
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        Stored stored = StoredJson.read(file, FORMAT, Stored.class);
        try {
            return Optional.of(new NetworkSettings(
                    stored.port(),
                    stored.blobbers(),
                    stored.validators(),
                    new ServerAddress(stored.url(), stored.listen(), stored.name())));
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    public URI url() {
        return URI.create(address.url().isEmpty() ? "http://" + ServerAddress.LOOPBACK + ":" + port : address.url());
    }

    /** As a certificate names it. */
    public String host() {
        return Certificates.hostOf(url());
    }

    /** Whether its certificate is from the network's own authority. On loopback, an https address is that of a proxy. */
    public boolean needsIssuedCertificate(Home home) {
        return url().getScheme().equals("https")
                && !address.isLoopback()
                && !home.tls().hasGiven();
    }

    public boolean hostsLedger() {
        return address.name().isEmpty();
    }

    public URI nodeUrl(String name) {
        return URI.create(url() + "/nodes/" + name);
    }

    public URI ledgerUrl() {
        return nodeUrl(LEDGER);
    }

    public int adminPort() {
        return port + 1;
    }

    public URI adminUrl() {
        return URI.create("http://" + ServerAddress.LOOPBACK + ":" + adminPort());
    }

    public List<String> blobberNames() {
        return names("blobber-", blobbers);
    }

    public List<String> validatorNames() {
        return names("validator-", validators);
    }

    public void write(Home home) throws IOException {
        String json = Json.pretty(
                new Stored(FORMAT, port, blobbers, validators, address.url(), address.listen(), address.name()));
        DurableFiles.write(home.settingsFile(), (json + "\n").getBytes(UTF_8));
    }

    /** A new server's port is its URL's. One that joins a ledger has only the nodes that are asked for. */
    public static NetworkSettings initial(UpOptions options) {
        ServerAddress address = options.address();
        int named = address.url().isEmpty() ? -1 : URI.create(address.url()).getPort();
        int port = named > 0 ? named : DEFAULTS.port;
        return address.name().isEmpty()
                ? new NetworkSettings(port, DEFAULTS.blobbers, DEFAULTS.validators, address)
                : new NetworkSettings(port, options.validators() == null ? 1 : 0, 0, address);
    }

    public NetworkSettings with(UpOptions options) {
        return new NetworkSettings(
                requireNonNullElse(options.port(), port),
                requireNonNullElse(options.blobbers(), blobbers),
                requireNonNullElse(options.validators(), validators),
                address.with(options.address()));
    }

    /** At another address. A port that was the old URL's follows the new URL, unless it is given. */
    public NetworkSettings at(ServerAddress asked, @Nullable Integer askedPort) {
        int named = asked.url().isEmpty() ? -1 : URI.create(asked.url()).getPort();
        int implied = named > 0 && url().getPort() == port ? named : port;
        NetworkSettings moved =
                new NetworkSettings(requireNonNullElse(askedPort, implied), blobbers, validators, address.with(asked));
        ShardproofException.require(
                moved.port == port
                        || moved.url().getPort() != port
                        || !asked.url().isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                "the server's address, " + url() + ", names its port; give the new one with --url");
        return moved;
    }

    /** Refuses the changes that an existing network would not survive. */
    public void requireCanBecome(NetworkSettings next) {
        ShardproofException.require(
                next.port == port,
                ErrorCode.INVALID_OPERATION,
                "this server uses port " + port + " and cannot move to " + next.port
                        + " by itself, because its nodes have registered their URLs; use 'shardproof relocate', or set SHARDPROOF_HOME for another server");
        ShardproofException.require(
                next.url().equals(url()) && next.address.name().equals(address.name()),
                ErrorCode.INVALID_OPERATION,
                "this server's nodes have registered with their names and with " + url()
                        + "; 'shardproof relocate' changes the address, and SHARDPROOF_HOME chooses another server");
        requireNoFewer("blobbers", blobbers, next.blobbers, "they may hold data");
        requireNoFewer("validators", validators, next.validators, "they are registered with its ledger");
    }

    public static void checkPort(int port) {
        checkRange("the port", port, 1, 65_536 - PORTS);
    }

    static void checkBlobbers(int count, ServerAddress address) {
        checkRange("the number of blobbers", count, address.isLocal() ? 2 : 0, MAX_NODES);
    }

    static void checkValidators(int count, ServerAddress address) {
        checkRange("the number of validators", count, address.isLocal() ? 1 : 0, MAX_NODES);
    }

    private static void checkRange(String what, int value, int least, int most) {
        ShardproofException.require(
                value >= least && value <= most,
                ErrorCode.INVALID_PARAMETERS,
                what + " must be from " + least + " to " + most + ", not " + value);
    }

    private static void requireNoFewer(String role, int present, int wanted, String reason) {
        ShardproofException.require(
                wanted >= present,
                ErrorCode.INVALID_OPERATION,
                "this server has " + present + " " + role + " and cannot shrink to " + wanted + ", because " + reason
                        + "; set SHARDPROOF_HOME for another server");
    }

    private List<String> names(String role, int count) {
        String prefix = hostsLedger() ? role : address.name() + "-" + role;
        return IntStream.rangeClosed(1, count).mapToObj(n -> prefix + n).toList();
    }
}
