package org.shardproof.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.backup.BackupSearch;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.tls.Authority;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;

/** Puts a backup into a home whose server is down. The next start loads its tables. */
public final class LedgerRestore {
    private final Home home;
    private final Consumer<String> warnings;

    public LedgerRestore(Home home, Consumer<String> warnings) {
        this.home = home;
        this.warnings = warnings;
    }

    /** The newest that the ledger's folder has, or the blobbers that it names. Returns where that was. */
    public String fromOwn(List<BackupKey> keys) throws IOException {
        BackupSearch search = new BackupSearch(keys);
        search.lookIn(home.ledgerFolder().backups());
        List<String> keepers = home.ledgerFolder().keepers();
        try (Parallel parallel = new Parallel()) {
            search.ask(keepers, caller(transport(keys)), parallel);
        }
        return fromNewest(
                search,
                home.root()
                        + " has no backup that opens; name a folder, a file or a blobber's address, or start without"
                        + " one with --empty");
    }

    /** The newest on any blobber of the network that has a server or blobber at that address. */
    public String fromNetwork(String typedUrl, List<BackupKey> keys) throws IOException {
        String url = Urls.withoutUser(Urls.parse("the address", typedUrl.strip().replaceFirst("/+$", "")))
                .toString();
        NodeEndpoint.Caller caller = caller(new AddressCheckingTransport(transport(keys), List.of(url), true));
        BackupSearch search = new BackupSearch(keys);
        try (Parallel parallel = new Parallel()) {
            search.askNetwork(url, caller, parallel);
        }
        return fromNewest(search, "no blobber that " + url + " knows of has a backup that this phrase opens");
    }

    /** One of the encrypted files. */
    public String fromFile(Path file, List<BackupKey> keys) throws IOException {
        ShardproofException first = null;
        for (BackupKey key : keys) {
            try {
                DurableFiles.deleteTree(work());
                BackupId id = BackupArchive.extract(file, key, work());
                install(new Home(work()));
                return "the backup of " + id.describe() + " in " + file;
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CORRUPT_DATA) {
                    throw e;
                }
                first = first == null || e.getMessage().endsWith("cut short") ? e : first;
            } finally {
                DurableFiles.deleteTree(work());
            }
        }
        throw Objects.requireNonNull(first);
    }

    /** One that {@code ledger backup} has written. */
    public String fromFolder(Path folder) throws IOException {
        install(new Home(folder));
        return "the backup in " + folder;
    }

    /** Returns the key that the ledger had, if that is lost too. */
    public Optional<String> empty() throws IOException {
        ShardproofException.require(
                NetworkSettings.read(home).filter(NetworkSettings::hostsLedger).isPresent(),
                ErrorCode.NOT_FOUND,
                home.root() + " has never had a ledger; 'shardproof up' starts a new one");
        Path wallet = home.nodeWallet(NetworkSettings.LEDGER);
        Optional<String> lostKey = Files.exists(wallet) ? Optional.empty() : HostFiles.formerLedgerKey(home);
        Files.deleteIfExists(home.ledgerFolder().dump());
        DurableFiles.write(home.ledgerFolder().emptyStartRequest(), new byte[0]);
        WalletFile.readOrCreate(wallet);
        return lostKey;
    }

    private String fromNewest(BackupSearch search, String otherwise) throws IOException {
        try {
            Optional<BackupSearch.Found> found = search.extractNewest(work());
            search.problems().forEach(problem -> warnings.accept("Warning: " + problem + "."));
            BackupSearch.Found newest =
                    found.orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, otherwise));
            install(new Home(work()));
            return "the backup of " + newest.id().describe() + " at " + newest.place();
        } finally {
            DurableFiles.deleteTree(work());
        }
    }

    /** What the home still has is newer than the backup's, and stays. */
    private void install(Home backup) throws IOException {
        LedgerFolder source = backup.ledgerFolder();
        LedgerFolder target = home.ledgerFolder();
        ShardproofException.require(
                Files.exists(backup.nodeWallet(NetworkSettings.LEDGER))
                        && (Files.exists(source.dump()) || Files.exists(source.database()))
                        && !backup.realRoot().equals(home.realRoot()),
                ErrorCode.NOT_FOUND,
                backup.root() + " is not a folder that 'ledger backup' has written");
        requireSameKey(backup.operatorWallet(), home.operatorWallet());
        requireSameKey(backup.nodeWallet(NetworkSettings.LEDGER), home.nodeWallet(NetworkSettings.LEDGER));
        Files.deleteIfExists(target.emptyStartRequest());
        if (Files.exists(source.dump())) {
            copy(source.dump(), target.dump());
        } else {
            // Version 0.1.0 copied H2's file.
            Files.deleteIfExists(target.dump());
            target.setDatabaseAside();
            copy(source.database(), target.database());
        }
        try (Stream<Path> files = Files.walk(backup.realRoot())) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path here = home.root().resolve(backup.realRoot().relativize(file));
                if (!Files.exists(here) && !here.equals(target.database())) {
                    copy(file, here);
                }
            }
        }
    }

    private void requireSameKey(Path inBackup, Path here) {
        ShardproofException.require(
                !Files.exists(here)
                        || WalletFile.read(here)
                                .id()
                                .equals(WalletFile.read(inBackup).id()),
                ErrorCode.INVALID_OPERATION,
                here + " is another key than the backup's; set SHARDPROOF_HOME to a new directory");
    }

    private static void copy(Path from, Path to) throws IOException {
        BackupArchive.writeSynced(to, out -> Files.copy(from, out));
    }

    /** The phrase gives the network's authority too. Its certificates may have expired since the ledger was lost. */
    private Transport transport(List<BackupKey> keys) {
        Set<String> authorities =
                keys.stream().map(key -> Authority.of(key).fingerprint()).collect(Collectors.toSet());
        return new HttpTransport(home.tls().trusting(authorities, expired -> true));
    }

    private static NodeEndpoint.Caller caller(Transport transport) {
        return new NodeEndpoint.Caller(Wallet.generate(new SecureRandom()), transport, Clock.systemUTC());
    }

    private Path work() {
        return home.root().resolve("restoring");
    }
}
