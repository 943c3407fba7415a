package org.shardproof.host.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.DumpLoader;

/** Makes a backup in the ledger's folder. It counts only once it has been restored on trial. */
final class BackupMaker {
    /** Besides the nodes' keys, these are all that a server needs. The owner's wallet is not among them. */
    private static final List<String> SERVER_FILES = List.of(
            "network.json",
            "host.properties",
            HostConfig.OVERRIDES,
            "operator.json",
            BackupKey.INHERITED,
            "tls/authority.pem",
            "tls/server.pem",
            "tls/server.key",
            "tls/trusted.pem");

    private final HostConfig config;
    private final Ledger ledger;

    BackupMaker(HostConfig config, Ledger ledger) {
        this.config = config;
        this.ledger = ledger;
    }

    static BackupKey keyIn(HostConfig config) {
        return BackupKey.in(config.directory());
    }

    BackupId make() throws IOException {
        BackupKey key = keyIn(config);
        LedgerFolder folder = new LedgerFolder(ledger.context().directory());
        BackupId id =
                new BackupId(ledger.context().clock().millis(), ledger.backups().read(BackupService::height));
        Map<String, BackupArchive.Content> entries = new LinkedHashMap<>();
        Stream.concat(
                        SERVER_FILES.stream(),
                        config.nodes().keySet().stream().map(name -> "nodes/" + name + "/wallet.json"))
                .filter(name -> !SERVER_FILES.contains(name)
                        || Files.exists(config.directory().resolve(name)))
                .forEach(name ->
                        entries.put(name, out -> Files.copy(config.directory().resolve(name), out)));
        entries.put(
                config.directory().relativize(folder.dump()).toString(),
                ledger.backups().database()::dumpTo);
        Path work = folder.backups().path().resolve("unchecked");
        // Not among the backups, which the operator may copy anywhere.
        Path home = folder.scratch();
        try {
            DurableFiles.deleteTree(work);
            DurableFiles.deleteTree(home);
            Path file = work.resolve(id.name());
            BackupArchive.write(file, key, id, entries);
            BackupArchive.extract(file, key, home);
            check(new LedgerFolder(home.resolve(config.directory().relativize(folder.path()))));
            folder.backups().add(id, file);
            return id;
        } finally {
            DurableFiles.deleteTree(home);
            DurableFiles.deleteTree(work);
        }
    }

    /** Loads and opens the copy, and replays its log from the last checkpoint, which must give its books. */
    private void check(LedgerFolder copy) {
        NodeContext live = ledger.context();
        ShardproofException.require(
                WalletFile.read(copy.path().resolve("wallet.json"))
                        .id()
                        .equals(live.wallet().id()),
                ErrorCode.INVALID_OPERATION,
                live.directory().resolve("wallet.json") + " is no longer the key that the ledger runs with");
        DumpLoader.intoFile(copy.dump(), DurableFiles.parentOf(copy.database()));
        try (Ledger opened = new Ledger(
                new NodeContext(live.name(), live.url(), copy.path(), live.settings(), live.random(), live.clients()),
                new Governance(config.operatorId(), Map.of()))) {
            PublicLog log = opened.chain().log();
            long start = opened.backups().read(BackupService::lastReplayStart);
            LedgerAudit.run(
                    new PublicLog() {
                        @Override
                        public Page rounds(long from) {
                            return log.rounds(from == 0 ? start : from);
                        }

                        @Override
                        public BookPage books(long checkpoint, String after) {
                            return log.books(checkpoint, after);
                        }
                    },
                    live.wallet().publicKey(),
                    null);
        }
    }
}
