package org.shardproof.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Pem;
import org.shardproof.client.http.Transport;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;

/** The directory that holds a user's keys and local network, and the place of everything in it. */
public record Home(Path root) {
    /** H2 ends a path at ';', ':' splits class paths, Payara expands '$', and it puts the rest in URIs unescaped. */
    private static final String UNUSABLE = ";:$\\\"%#?![]{}<>|^`";

    public Home {
        root = root.toAbsolutePath().normalize();
    }

    /** {@code $SHARDPROOF_HOME}, or else {@code ~/.shardproof}. */
    public static Home fromEnvironment(Map<String, String> environment) {
        String userHome = environment.getOrDefault("HOME", "");
        Path user = Path.of(userHome.isEmpty() ? System.getProperty("user.home") : userHome);
        String chosen = environment.getOrDefault("SHARDPROOF_HOME", "");
        if (chosen.isEmpty()) {
            return new Home(user.resolve(".shardproof"));
        }
        // A shell leaves the tilde alone when the value is quoted.
        return new Home(Path.of(chosen.equals("~") || chosen.startsWith("~/") ? user + chosen.substring(1) : chosen));
    }

    public Path ownerWallet() {
        return root.resolve("wallet.json");
    }

    /** What can be deleted at any time, and is then made again. */
    public Path cache() {
        return root.resolve("cache");
    }

    /** Each allocation's blobbers and the latest version seen, with which it can be read without the ledger. */
    public Path knownAllocations() {
        return root.resolve("allocations");
    }

    /** The access keys and links of an allocation. */
    public Path gateway(AllocationId allocation) {
        return gateways().resolve(allocation.hex());
    }

    public Path gateways() {
        return root.resolve("gateway");
    }

    public Path operatorWallet() {
        return root.resolve("operator.json");
    }

    public Path nodeWallet(String name) {
        return node(name).resolve("wallet.json");
    }

    public Path nodeData(String name) {
        return node(name).resolve("data");
    }

    public Path shards(String blobber, AllocationId allocationId) {
        return nodeData(blobber).resolve("shards").resolve(allocationId.hex());
    }

    /** Where a blobber has one shard: in its bucket, unless it has yet to be moved there on a disk of 0.1.0. */
    public Path shard(String blobber, AllocationId allocationId, long size, Hash validationRoot) {
        Path folder = shards(blobber, allocationId);
        String name = size + "-" + validationRoot;
        return Files.exists(folder.resolve(name))
                ? folder.resolve(name)
                : folder.resolve(validationRoot.hex().substring(0, 2)).resolve(name);
    }

    public List<Path> shardFiles(String blobber, AllocationId allocationId) throws IOException {
        Path folder = shards(blobber, allocationId);
        try (Stream<Path> entries = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            return entries.filter(Files::isRegularFile).toList();
        }
    }

    public Path node(String name) {
        return root.resolve("nodes").resolve(name);
    }

    public LedgerFolder ledgerFolder() {
        return new LedgerFolder(node(NetworkSettings.LEDGER));
    }

    public Path defaultAllocationFile(String walletId) {
        return root.resolve("defaults").resolve(walletId);
    }

    public Path settingsFile() {
        return root.resolve("network.json");
    }

    public Path hostProperties() {
        return root.resolve("host.properties");
    }

    public Path ledgerLocationFile() {
        return root.resolve("ledger.json");
    }

    public Path trusted() {
        return tls().trusted();
    }

    public TlsFolder tls() {
        return new TlsFolder(root);
    }

    /** For connections to the network's nodes. It is empty where the JVM's default will do. */
    public Optional<SSLContext> trust() {
        return tls().authority().isEmpty()
                ? Pem.trust(trusted())
                : Optional.of(tls().trusting(Set.of(tls().fingerprint()), new ExpiredCertificates(this)));
    }

    public Transport transport() {
        return trust().map(HttpTransport::new).orElseGet(HttpTransport::new);
    }

    public Path certificate() {
        return tls().givenCertificate();
    }

    public Path certificateKey() {
        return tls().givenKey();
    }

    public Path adminPasswordFile() {
        return root.resolve("admin.password");
    }

    /** The file is in the form that {@code asadmin --passwordfile} reads. */
    public String adminPassword() {
        return Passwords.readOrCreate(adminPasswordFile(), "AS_ADMIN_PASSWORD=");
    }

    public String consolePassword() {
        return Passwords.readOrCreate(root.resolve(Passwords.CONSOLE), "");
    }

    /** Exists until a new server has served once. Before that, no node has registered its address. */
    public Path neverServedMarker() {
        return server().resolve("untried");
    }

    /** Names the domain, if the operator runs it and this program does not. */
    public Path ownDomainFile() {
        return root.resolve("domain.path");
    }

    public Path pidFile() {
        return root.resolve("server.pid");
    }

    public Path serverLog() {
        return domain().resolve("logs/server.log");
    }

    /** What the server's JVM printed in its latest run, which is all there is when it fails before logging starts. */
    public Path consoleLog() {
        return domain().resolve("logs/console.log");
    }

    public Path server() {
        return root.resolve("server");
    }

    public Path domain() {
        return server().resolve("domain1");
    }

    public Path domainXml() {
        return domain().resolve("config/domain.xml");
    }

    public Path launchFile() {
        return server().resolve("launch.json");
    }

    /** The heap with which the server last served. */
    public Path heapFile() {
        return server().resolve("heap");
    }

    Path lockFile() {
        return root.resolve("network.lock");
    }

    /** Creates the directory, if need be, so that only this user can enter it. */
    public void create() {
        if (Files.isDirectory(root)) {
            return;
        }
        try {
            DurableFiles.createDirectories(DurableFiles.parentOf(root));
            Files.createDirectories(
                    root, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            DurableFiles.syncDirectory(DurableFiles.parentOf(root));
        } catch (IOException e) {
            throw ShardproofException.io("create " + root, e);
        }
    }

    /** The root without symbolic links, which is how Payara sees it. */
    public Path realRoot() {
        try {
            return root.toRealPath();
        } catch (IOException e) {
            return root;
        }
    }

    public void requireUsableByServer() {
        requireUsable(root.toString());
        requireUsable(realRoot().toString());
    }

    private static void requireUsable(String path) {
        for (int i = 0; i < path.length(); i++) {
            char c = path.charAt(i);
            if (UNUSABLE.indexOf(c) >= 0 || Character.isISOControl(c)) {
                throw new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS,
                        "the server cannot run from " + path + ", because the path contains '" + c
                                + "'; set SHARDPROOF_HOME to another directory");
            }
        }
    }
}
