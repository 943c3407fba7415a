package org.shardproof.client.cipher;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/**
 * The keys of a path and of all below it. A path's key follows from its parent's and its name, and wraps the key of the file
 * that is stored there. So a ticket needs one key, and a move needs no data sent.
 */
public final class Keyring {
    private static final String FORMAT = "1.";

    private final AllocationId allocationId;
    private final Hash topHash;
    private final byte[] topKey;

    private Keyring(AllocationId allocationId, Hash topHash, byte[] topKey) {
        this.allocationId = allocationId;
        this.topHash = topHash;
        this.topKey = topKey;
    }

    public static Keyring ofOwner(Wallet owner, AllocationId allocationId) {
        return new Keyring(
                allocationId,
                RemotePath.ROOT.lookupHash(allocationId),
                owner.secretFor("shardproof-paths-1:" + allocationId));
    }

    /** {@code key} is empty if the ticket came without one. */
    public static Keyring ofShare(AuthTicket ticket, String key) {
        AuthTicket.expect(key.isEmpty() || Hashes.isHash(key), "the ticket is malformed; it may have been cut short");
        return new Keyring(ticket.allocationId(), ticket.filePathHash(), Hashes.unhex(key));
    }

    /** What the holder of a ticket for that path needs. */
    public String export(RemotePath path) {
        return Hashes.hex(keyOf(path));
    }

    public Plaintext open(ObjectRecord file) {
        return file.attributes().isEncrypted()
                ? plaintext(file, unwrap(file), "file", 1)
                : new Plaintext(file, file.actualFileSize(), file.actualFileHash(), null);
    }

    public Optional<Plaintext> openThumbnail(ObjectRecord file, Layout layout) {
        return file.thumbnail(layout)
                .map(image ->
                        file.attributes().isEncrypted() ? plaintext(image, unwrap(file), "thumbnail", 2) : open(image));
    }

    /** The keys of the encrypted files at {@code from}, for when that is moved or copied. */
    public List<String> rewrap(TreeEditor<ObjectRecord> tree, RemotePath from, RemotePath to) {
        return tree.filesAt(from)
                .filter(file -> file.attributes().isEncrypted())
                .map(file -> wrap(file.path().moved(from, to), unwrap(file)))
                .toList();
    }

    /** The secrets are the file's key, the hash of its plaintext, and that of its thumbnail if it has one. */
    String wrap(RemotePath path, byte[] secrets) {
        try {
            return FORMAT
                    + Base64.getUrlEncoder()
                            .withoutPadding()
                            .encodeToString(wrapping(Cipher.ENCRYPT_MODE, path).doFinal(secrets));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES key wrap", e);
        }
    }

    private byte[] unwrap(ObjectRecord file) {
        String wrapped = file.attributes().key();
        ShardproofException.require(
                wrapped.startsWith(FORMAT),
                ErrorCode.UNSUPPORTED_FORMAT,
                file.path() + " was encrypted by a newer version; upgrade to read it");
        AuthTicket.expect(
                topKey.length > 0, file.path() + " is encrypted, and the ticket has lost its key, which follows a dot");
        try {
            return wrapping(Cipher.DECRYPT_MODE, file.path())
                    .doFinal(Base64.getUrlDecoder().decode(wrapped.substring(FORMAT.length())));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, "this key does not open " + file.path(), e);
        }
    }

    private Cipher wrapping(int mode, RemotePath path) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
        cipher.init(mode, new SecretKeySpec(Hashes.deriveKey(keyOf(path), "wrap"), "AES"));
        return cipher;
    }

    private byte[] keyOf(RemotePath path) {
        if (path.lookupHash(allocationId).equals(topHash)) {
            return topKey;
        } else if (path.isRoot()) {
            throw AuthTicket.notCovered();
        }
        return Hashes.deriveKey(keyOf(path.parent()), "/" + path.name());
    }

    private static Plaintext plaintext(ObjectRecord stored, byte[] secrets, String part, int hashIndex) {
        long size = EncryptedSize.plainSize(stored.actualFileSize());
        return new Plaintext(
                stored,
                size,
                Hash.of(Arrays.copyOfRange(secrets, hashIndex * Hashes.BYTES, (hashIndex + 1) * Hashes.BYTES)),
                new FileCipher(Arrays.copyOf(secrets, Hashes.BYTES), part, size));
    }
}
