package org.shardproof.cli.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.shardproof.cli.home.NetworkSettings.LEDGER;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.tls.Authority;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.PropertiesFile;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;

/** What the EAR reads when it starts: a key and a data directory for each node, and {@code host.properties}. */
public final class HostFiles {
    private static final int CHALLENGE_VALIDATORS = 3;

    private HostFiles() {}

    public static void write(Home home, NetworkSettings settings, Pace pace, boolean adminOpen) throws IOException {
        // A new owner's key would open none of the files that an existing network holds.
        if (!Files.exists(home.settingsFile()) && settings.hostsLedger()) {
            WalletFile.readOrCreate(home.ownerWallet(), Scheme.ED25519);
        }
        Wallet operator = WalletFile.readOrCreate(home.operatorWallet());
        if (settings.hostsLedger()) {
            createNode(home, LEDGER);
            if (settings.needsIssuedCertificate(home)) {
                home.tls().issueOwn(Authority.of(BackupKey.in(home.root())), settings.host(), Instant.now());
            }
        }
        LedgerLocation ledger = LedgerLocation.of(home, settings);
        for (String name : settings.blobberNames()) {
            createNode(home, name);
        }
        for (String name : settings.validatorNames()) {
            createNode(home, name);
        }
        List<String> lines = List.of(
                "format=1",
                "url=" + settings.url(),
                "admin.url=" + (adminOpen ? settings.adminUrl() : ""),
                "operator=" + operator.id(),
                "ledger.url=" + String.join(",", ledger.urls()),
                "ledger.key=" + ledger.key(),
                "ledger=" + (settings.hostsLedger() ? LEDGER : ""),
                "blobbers=" + String.join(",", settings.blobberNames()),
                "validators=" + String.join(",", settings.validatorNames()),
                "challenge.validators="
                        + (settings.address().isLocal()
                                ? Math.min(CHALLENGE_VALIDATORS, settings.validators())
                                : CHALLENGE_VALIDATORS),
                "pace=" + pace.label());
        DurableFiles.write(home.hostProperties(), (String.join("\n", lines) + "\n").getBytes(UTF_8));
    }

    /** The key that this home's own ledger last ran with. */
    static Optional<String> formerLedgerKey(Home home) {
        Map<String, String> hosted =
                Files.exists(home.hostProperties()) ? PropertiesFile.read(home.hostProperties()) : Map.of();
        return Optional.ofNullable(hosted.get("ledger.key")).filter(any -> LEDGER.equals(hosted.get("ledger")));
    }

    /** Once the ledger has a history, making these files anew would cut the network off from it. */
    public static void requireIntact(Home home) throws IOException {
        ShardproofException.require(
                Files.exists(home.nodeWallet(LEDGER)) || formerLedgerKey(home).isEmpty(),
                ErrorCode.NOT_FOUND,
                home.nodeWallet(LEDGER) + " is missing, and is the ledger's key; restore the file, or run"
                        + " 'shardproof ledger restore', with --empty if there is no backup");
        if (!hasContent(home.node(LEDGER).resolve("db"))) {
            return;
        }
        for (Path file : List.of(home.settingsFile(), home.operatorWallet(), home.nodeWallet(LEDGER))) {
            ShardproofException.require(
                    Files.exists(file),
                    ErrorCode.NOT_FOUND,
                    file + " is missing, but the ledger has data that depends on it;"
                            + " restore the file, or set SHARDPROOF_HOME for a new network");
        }
    }

    private static Wallet createNode(Home home, String name) throws IOException {
        // A link leads nowhere while its disk is not mounted, which the blobber reports.
        if (!Files.isSymbolicLink(home.nodeData(name))) {
            DurableFiles.createDirectories(home.nodeData(name));
        }
        return WalletFile.readOrCreate(home.nodeWallet(name));
    }

    public static boolean hasContent(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.findAny().isPresent();
        }
    }
}
