package org.shardproof.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.ledger.reply.Replies;

/** A folder with all of a home that its ledger needs, laid out as the home is. It appears whole or not at all. */
public final class LedgerBackup {
    private LedgerBackup() {}

    /** {@code snapshot} has the server write its database into a zip. */
    public static Replies.Backup write(Home home, Path target, Supplier<Replies.Backup> snapshot) {
        ShardproofException.require(
                !Files.exists(target, LinkOption.NOFOLLOW_LINKS),
                ErrorCode.DUPLICATE_FILE,
                target + " exists already, and a backup is never replaced; name a new folder");
        // One at a time, since the server writes each to the same place.
        return HomeLock.holding(home, line -> {}, () -> {
            DurableFiles.createDirectories(DurableFiles.parentOf(target));
            Path partial = Files.createTempDirectory(DurableFiles.parentOf(target), ".shardproof-");
            Path zip = home.node(NetworkSettings.LEDGER).resolve("backup.zip");
            try {
                long round = snapshot.get().round();
                unzip(zip, new Home(partial).node(NetworkSettings.LEDGER).resolve("db/ledger.mv.db"));
                for (Path file : List.of(
                        home.nodeWallet(NetworkSettings.LEDGER),
                        home.operatorWallet(),
                        home.settingsFile(),
                        home.root().resolve(HostConfig.OVERRIDES))) {
                    if (Files.exists(file)) {
                        DurableFiles.write(partial.resolve(home.root().relativize(file)), Files.readAllBytes(file));
                    }
                }
                DurableFiles.move(partial, target);
                return new Replies.Backup(round, target.toString());
            } catch (IOException e) {
                throw ShardproofException.io("write " + target, e);
            } finally {
                Files.deleteIfExists(zip);
                DurableFiles.deleteTree(partial);
            }
        });
    }

    private static void unzip(Path zip, Path database) throws IOException {
        try (ZipFile archive = new ZipFile(zip.toFile());
                PendingFile out = new PendingFile(database)) {
            ZipEntry entry = archive.stream()
                    .filter(found -> found.getName().endsWith(".mv.db"))
                    .findFirst()
                    .orElseThrow(() -> new IOException(zip + " holds no database"));
            archive.getInputStream(entry).transferTo(out.stream());
            out.commit();
        }
    }
}
