package org.shardproof.core.marker;

import java.util.Base64;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeNode;

/** An owner's signed permission to read a file or directory, for one wallet or, with an empty client id, for any. */
public record AuthTicket(
        AllocationId allocationId,
        String clientId,
        String ownerId,
        Hash filePathHash,
        String fileName,
        String referenceType,
        String reEncryptionKey,
        long expiration,
        long timestamp,
        Hash actualFileHash,
        boolean encrypted,
        String signature)
        implements Signed {
    /** The type of a ticket for every object, which is what the holder of a volume's share needs. */
    private static final String ALL_OBJECTS = "a";

    private static final int TEXT_CHARS = 6000;
    private static final long SECONDS_AHEAD = 2;

    /** An {@code expiration} of 0 means never. */
    public static AuthTicket issue(
            AllocationId allocationId, ObjectRecord shared, String clientId, long expiration, long now, Wallet owner) {
        return new AuthTicket(
                        allocationId,
                        clientId,
                        owner.id(),
                        shared.path().lookupHash(allocationId),
                        shared.path().name(),
                        shared.type(),
                        "",
                        expiration,
                        now,
                        shared.actualFileHash(),
                        false,
                        "")
                .signedBy(owner);
    }

    /** {@code label} is a path at which nothing need be stored. The ticket is revoked by it. */
    public static AuthTicket issueForAllObjects(
            AllocationId allocationId, RemotePath label, String clientId, long expiration, long now, Wallet owner) {
        return new AuthTicket(
                        allocationId,
                        clientId,
                        owner.id(),
                        label.lookupHash(allocationId),
                        "",
                        ALL_OBJECTS,
                        "",
                        expiration,
                        now,
                        Hash.NONE,
                        false,
                        "")
                .signedBy(owner);
    }

    /** Reads a ticket as JSON or as the base64 of it, which mail may have broken into lines. */
    public static AuthTicket parse(String text) {
        expect(text.length() <= TEXT_CHARS, "the ticket is too long");
        try {
            return text.strip().startsWith("{")
                    ? Json.parse(text, AuthTicket.class)
                    : Json.parse(Base64.getDecoder().decode(text.replaceAll("\\s", "")), AuthTicket.class);
        } catch (IllegalArgumentException | ShardproofException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_AUTHTICKET, "the ticket is malformed; it may have been cut short", e);
        }
    }

    /** The form in which people pass a ticket on. */
    public String encoded() {
        return Base64.getEncoder().encodeToString(Json.bytes(this));
    }

    public AuthTicket signedBy(Wallet owner) {
        return new AuthTicket(
                allocationId,
                clientId,
                ownerId,
                filePathHash,
                fileName,
                referenceType,
                reEncryptionKey,
                expiration,
                timestamp,
                actualFileHash,
                encrypted,
                owner.sign(digest()));
    }

    /** The fields around the name have fixed shapes, so that a colon in it cannot shift them. */
    public void checkIssued(PublicKey owner, AllocationId forAllocation, long now) {
        expect(
                allocationId.equals(forAllocation)
                        && ownerId.equals(owner.id())
                        && (clientId.isEmpty() || Hashes.isHash(clientId))
                        && filePathHash.isWellFormed()
                        && (referenceType.equals(TreeNode.FILE)
                                || referenceType.equals(TreeNode.DIRECTORY)
                                || coversAllObjects())
                        && !reEncryptionKey.contains(":")
                        && !actualFileHash.hex().contains(":")
                        && owner.signed(this),
                "the ticket is not the owner's for this allocation");
        expect(timestamp <= now + SECONDS_AHEAD, "the ticket is dated in the future");
        expect(expiration == 0 || now < expiration, "the ticket has expired");
    }

    /** Whether the share is registered and in force is for the caller to check. */
    public void checkAdmits(String callerId, PublicKey owner, AllocationId forAllocation, long now) {
        checkIssued(owner, forAllocation, now);
        expect(clientId.isEmpty() || clientId.equals(callerId), "the ticket is for another wallet");
    }

    /** A directory's ticket covers all below it. A file's covers no directory that later takes its place. */
    public boolean covers(TreeNode<?> node) {
        if (coversAllObjects()) {
            return true;
        } else if (referenceType.equals(TreeNode.FILE)) {
            return !node.isDirectory() && names(node.path());
        }
        return Stream.iterate(node.path(), path -> !path.isEmpty(), RemotePath::parent)
                .anyMatch(this::names);
    }

    public boolean coversAllObjects() {
        return referenceType.equals(ALL_OBJECTS);
    }

    /** What is absent and what is not shared get the same answer, so that a holder cannot probe for names. */
    public static ShardproofException notCovered() {
        return new ShardproofException(ErrorCode.INVALID_AUTHTICKET, "the ticket covers no such file or directory");
    }

    public static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_AUTHTICKET, otherwise);
    }

    private boolean names(RemotePath path) {
        return path.lookupHash(allocationId).equals(filePathHash);
    }

    @Override
    public String signedText() {
        return Hashes.join(
                allocationId,
                clientId,
                ownerId,
                filePathHash,
                fileName,
                referenceType,
                reEncryptionKey,
                expiration,
                timestamp,
                actualFileHash,
                encrypted);
    }
}
