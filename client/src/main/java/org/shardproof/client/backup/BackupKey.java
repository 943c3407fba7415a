package org.shardproof.client.backup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.backup.BackupId;

/** Finds and opens the backups of one operator. It follows from the operator's key, and has a phrase of its own. */
public record BackupKey(Wallet wallet) {
    public static final String INHERITED = "ledger-phrase.json";

    public static BackupKey of(Wallet operator) {
        return new BackupKey(operator.derivedFor("shardproof-ledger-backups-1"));
    }

    /** That of a ledger's home. It has the file {@link #INHERITED} if it has taken over a lost ledger's phrase. */
    public static BackupKey in(Path home) {
        return Files.exists(home.resolve(INHERITED))
                ? new BackupKey(WalletFile.read(home.resolve(INHERITED)))
                : of(WalletFile.read(home.resolve("operator.json")));
    }

    /** What the wallets of a file may stand for: the key itself, if the file has its phrase, or else the operator. */
    public static List<BackupKey> candidates(List<Wallet> wallets) {
        return wallets.stream()
                .flatMap(wallet -> Stream.of(new BackupKey(wallet), of(wallet)))
                .toList();
    }

    public String phrase() {
        return wallet.phrase();
    }

    /** The name under which blobbers keep the backups. */
    public Hash tag() {
        return Hash.of(wallet.secretFor("tag"));
    }

    /** Each part has its own key, so none can be moved, and no backup be passed off as a later one. */
    byte[] forPart(BackupId id, long index) {
        return wallet.secretFor(id.name() + ":" + index);
    }
}
