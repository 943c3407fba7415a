package org.shardproof.client.cipher;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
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
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * Opens the files that version 0.1.0 encrypted one by one. A path's key follows from its parent's and its name, and wraps
 * the key of the file that is stored there.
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

    public Plaintext open(ObjectRecord file) {
        return file.attributes().isEncrypted()
                ? plaintext(file, unwrap(file), false)
                : new Plaintext(file, file.actualFileSize(), file.actualFileHash(), null);
    }

    public Optional<Plaintext> openThumbnail(ObjectRecord file, Layout layout) {
        return file.thumbnail(layout)
                .map(image -> file.attributes().isEncrypted() ? plaintext(image, unwrap(file), true) : open(image));
    }

    /** The key of an encrypted file, and of its thumbnail. */
    public byte[] fileKey(ObjectRecord file) {
        return Arrays.copyOf(unwrap(file), Hashes.BYTES);
    }

    /** The secrets are the file's key, the hash of its plaintext, and that of its thumbnail if it has one. */
    private byte[] unwrap(ObjectRecord file) {
        String wrapped = file.attributes().key();
        ShardproofException.require(
                wrapped.startsWith(FORMAT),
                ErrorCode.UNSUPPORTED_FORMAT,
                file.path() + " was encrypted by a newer version; upgrade to read it");
        AuthTicket.expect(
                topKey.length > 0, file.path() + " is encrypted, and the ticket has lost its key, which follows a dot");
        try {
            Cipher cipher = Cipher.getInstance("AES/KW/NoPadding");
            cipher.init(Cipher.DECRYPT_MODE, new SecretKeySpec(Hashes.deriveKey(keyOf(file.path()), "wrap"), "AES"));
            return cipher.doFinal(Base64.getUrlDecoder().decode(wrapped.substring(FORMAT.length())));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, "this key does not open " + file.path(), e);
        }
    }

    private byte[] keyOf(RemotePath path) {
        if (path.lookupHash(allocationId).equals(topHash)) {
            return topKey;
        } else if (path.isRoot()) {
            throw AuthTicket.notCovered();
        }
        return Hashes.deriveKey(keyOf(path.parent()), "/" + path.name());
    }

    private static Plaintext plaintext(ObjectRecord stored, byte[] secrets, boolean thumbnail) {
        int hashAt = (thumbnail ? 2 : 1) * Hashes.BYTES;
        return Plaintext.encrypted(
                stored,
                Arrays.copyOf(secrets, Hashes.BYTES),
                thumbnail,
                Hash.of(Arrays.copyOfRange(secrets, hashAt, hashAt + Hashes.BYTES)));
    }
}
