package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.TextFiles;

/** A wallet on disk, in Züs's {@code wallet.json} form. */
public final class WalletFile {
    private static final String VERSION = "1.0";

    record Stored(String clientId, String clientKey, List<KeyPair> keys, String version, String dateCreated) {}

    record Versioned(String version) {}

    record KeyPair(String publicKey, String privateKey) {}

    private WalletFile() {}

    public static Wallet read(Path file) {
        String text = TextFiles.read(file);
        try {
            // The version goes first: a newer one may have any other shape.
            String version = Json.parse(text, Versioned.class).version().strip();
            ShardproofException.require(
                    version.equals(VERSION),
                    ErrorCode.UNSUPPORTED_FORMAT,
                    "wallet version \"" + version + "\" is not supported; this program reads " + VERSION);
            return open(Json.parse(text, Stored.class));
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    /** Never replaces a file that exists, however damaged: it may be the only copy of a key. */
    public static Wallet readOrCreate(Path file) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            return read(file);
        }
        Wallet wallet = Wallet.generate(new SecureRandom());
        String key = wallet.publicKey().hex();
        String now = Instant.ofEpochSecond(Instant.now().getEpochSecond()).toString();
        Stored stored = new Stored(wallet.id(), key, List.of(new KeyPair(key, wallet.privateKey())), VERSION, now);
        try {
            DurableFiles.create(file, (Json.pretty(stored) + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            if (e instanceof FileAlreadyExistsException && Files.exists(file)) {
                // Another process was first, and may be using its key already.
                return read(file);
            }
            throw ShardproofException.io("write " + file, e);
        }
        return wallet;
    }

    private static Wallet open(Stored stored) {
        PublicKey key = new PublicKey(tidy(stored.clientKey()));
        String secret = stored.keys().size() == 1 ? tidy(stored.keys().get(0).privateKey()) : "";
        ShardproofException.require(
                Hashes.isHex(secret, 128),
                ErrorCode.INVALID_PARAMETERS,
                "keys must hold one private_key of 128 hex digits");
        Wallet wallet = new Wallet(Hashes.unhex(secret.substring(0, 64)));
        ShardproofException.require(
                wallet.publicKey().equals(key) && wallet.id().equals(tidy(stored.clientId())),
                ErrorCode.INVALID_PARAMETERS,
                "private_key, client_key and client_id do not belong together");
        return wallet;
    }

    private static String tidy(String hex) {
        return hex.strip().toLowerCase(Locale.ROOT);
    }
}
