package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.TextFiles;

/** A wallet on disk: Züs's {@code wallet.json}, or a BIP-39 phrase. */
public final class WalletFile {
    private static final String VERSION = "1.0";
    private static final Scheme ZUS_DEFAULT = Scheme.BLS0CHAIN;

    record Stored(
            String clientId,
            String clientKey,
            List<KeyPair> keys,
            String mnemonics,
            String version,
            String dateCreated,
            @JsonProperty("is_split") boolean split) {
        @Override
        public String toString() {
            return "Stored " + clientId;
        }
    }

    record Versioned(String version) {}

    /** What {@code wallet phrase --json} prints. */
    record Printed(String phrase, String scheme) {
        @Override
        public String toString() {
            return "Printed " + scheme;
        }
    }

    record KeyPair(String publicKey, String privateKey) {
        @Override
        public String toString() {
            return "KeyPair " + publicKey;
        }
    }

    private WalletFile() {}

    /** Reads a bare phrase as bls0chain, as Züs does by default. */
    public static Wallet read(Path file) {
        return read(file, ZUS_DEFAULT);
    }

    /** {@code phraseScheme} is for a bare phrase only; the keys in a {@code wallet.json} tell their own. */
    public static Wallet read(Path file, Scheme phraseScheme) {
        return read(file, List.of(phraseScheme)).get(0);
    }

    /** The wallets that a file may stand for: one, or for a bare phrase the Ed25519 and then the bls0chain one. */
    public static List<Wallet> candidates(Path file) {
        return read(file, List.of(Scheme.values()));
    }

    /** As {@link #candidates(Path)}, for what such a file holds. */
    public static List<Wallet> candidates(String text) {
        return parse(text, List.of(Scheme.values()));
    }

    /** A new wallet is Ed25519. Never replaces a file that exists, however damaged: it may be a key's only copy. */
    public static Wallet readOrCreate(Path file) {
        return readOrCreate(file, ZUS_DEFAULT, () -> Wallet.generate(new SecureRandom()));
    }

    /** The scheme is that of a new wallet, which gets a phrase, or of a bare phrase in the file. */
    public static Wallet readOrCreate(Path file, Scheme scheme) {
        return readOrCreate(file, scheme, () -> Wallet.generate(scheme, new SecureRandom()));
    }

    /** Writes a new {@code wallet.json}, with the wallet's phrase if it has one. Never replaces a file. */
    public static void create(Path file, Wallet wallet) {
        ShardproofException.require(
                createIfAbsent(file, wallet),
                ErrorCode.DUPLICATE_FILE,
                file + " exists already, and a wallet is never replaced");
    }

    private static Wallet readOrCreate(Path file, Scheme phraseScheme, Supplier<Wallet> fresh) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            return read(file, phraseScheme);
        }
        Wallet wallet = fresh.get();
        // Another process may be first, and using its key already.
        return createIfAbsent(file, wallet) ? wallet : read(file, phraseScheme);
    }

    private static boolean createIfAbsent(Path file, Wallet wallet) {
        String key = wallet.publicKey().hex();
        String now = Instant.ofEpochSecond(Instant.now().getEpochSecond()).toString();
        List<KeyPair> keys = List.of(new KeyPair(key, wallet.privateKey()));
        Stored stored = new Stored(wallet.id(), key, keys, wallet.uncheckedPhrase(), VERSION, now, false);
        try {
            DurableFiles.create(file, (Json.pretty(stored) + "\n").getBytes(UTF_8));
            return true;
        } catch (IOException e) {
            if (e instanceof FileAlreadyExistsException && Files.exists(file)) {
                return false;
            }
            throw ShardproofException.io("write " + file, e);
        }
    }

    private static List<Wallet> read(Path file, List<Scheme> phraseSchemes) {
        String text = TextFiles.read(file);
        // A crash can leave a file of zeros, which trim() takes for blank.
        ShardproofException.require(
                !text.trim().isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                file
                        + " is empty; put a copy of the wallet in its place, or delete it and make the wallet again from its phrase with"
                        + " 'shardproof wallet create FILE --from PHRASE'");
        try {
            return parse(text, phraseSchemes);
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    private static List<Wallet> parse(String text, List<Scheme> phraseSchemes) {
        if (!text.contains("{")) {
            return derive(text, phraseSchemes);
        }
        ShardproofException.require(
                !text.startsWith("{\\rtf"), ErrorCode.INVALID_PARAMETERS, "this is rich text; save it as plain text");
        // The version goes first: a newer one may have any other shape.
        String version = Json.parse(text, Versioned.class).version().strip();
        if (version.isEmpty()) {
            Printed printed = Json.parse(text, Printed.class);
            ShardproofException.require(
                    !printed.phrase().isBlank(),
                    ErrorCode.UNSUPPORTED_FORMAT,
                    "this JSON has neither a wallet's \"version\" nor a \"phrase\"");
            return derive(
                    printed.phrase(),
                    printed.scheme().isBlank() ? phraseSchemes : List.of(Scheme.fromWire(printed.scheme())));
        }
        ShardproofException.require(
                version.equals(VERSION),
                ErrorCode.UNSUPPORTED_FORMAT,
                "wallet version \"" + version + "\" is not supported; this program reads " + VERSION);
        return List.of(open(Json.parse(text, Stored.class)));
    }

    private static List<Wallet> derive(String phrase, List<Scheme> schemes) {
        return schemes.stream()
                .map(scheme -> Wallet.fromMnemonic(phrase, scheme))
                .toList();
    }

    private static Wallet open(Stored stored) {
        PublicKey key = new PublicKey(tidy(stored.clientKey()));
        List<String> parts =
                stored.keys().stream().map(pair -> tidy(pair.privateKey())).toList();
        SigningKey signingKey =
                switch (key.scheme()) {
                    case ED25519 -> Ed25519SigningKey.parse(parts);
                    case BLS0CHAIN -> BlsSigningKey.parse(parts);
                };
        Wallet wallet = new Wallet(signingKey, stored.mnemonics());
        ShardproofException.require(
                wallet.publicKey().equals(key) && wallet.id().equals(tidy(stored.clientId())),
                ErrorCode.INVALID_PARAMETERS,
                stored.split()
                        ? "this split wallet holds only part of its key; use the whole wallet or its phrase"
                        : "private_key, client_key and client_id do not belong together");
        return wallet;
    }

    private static String tidy(String hex) {
        return hex.strip().toLowerCase(Locale.ROOT);
    }
}
