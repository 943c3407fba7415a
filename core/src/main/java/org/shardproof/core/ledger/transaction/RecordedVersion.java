package org.shardproof.core.ledger.transaction;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.RemotePath;

/**
 * The ledger's signed statement that it recorded a version of an allocation, with what it takes to record it again. Blobbers
 * keep these, and hand them back to a ledger that was restored from a backup. {@code dated} is the date of the owner's
 * transaction, or of the version before if that is later. Version 0 has the {@code origin}. The signature leaves the changes out, since they must lead to the
 * version's roots.
 */
public record RecordedVersion(
        AllocationVersion version,
        String ownerId,
        long dated,
        @Nullable Origin origin,
        boolean rollback,
        List<ObjectChange> changes,
        Map<RemotePath, String> fileIdMeta,
        String signature)
        implements Signed {
    /** How an allocation was made. The blobbers are in slot order, with a primary last. */
    public record Origin(Transaction request, List<NodeId> blobbers) {}

    /** The ledger's latest version, and some of those that were asked for, oldest first. Whoever asks for some gets the evidence. */
    public record Page(
            long number,
            long dated,
            List<RecordedVersion> versions,
            @Nullable AllocationEvidence evidence) {}

    public static RecordedVersion first(AllocationVersion initial, Origin origin, Wallet ledger) {
        Transaction request = origin.request();
        return new RecordedVersion(
                        initial, request.clientId(), request.creationDate(), origin, false, List.of(), Map.of(), "")
                .signedBy(ledger);
    }

    public static RecordedVersion of(Transaction call, Input.CommitObjects commit, long notBefore, Wallet ledger) {
        return new RecordedVersion(
                        commit.version(),
                        call.clientId(),
                        Math.max(notBefore, call.creationDate()),
                        null,
                        false,
                        commit.changes(),
                        commit.fileIdMeta(),
                        "")
                .signedBy(ledger);
    }

    public static RecordedVersion of(Transaction call, Input.RollbackObjects undo, long notBefore, Wallet ledger) {
        return new RecordedVersion(
                        undo.version(),
                        call.clientId(),
                        Math.max(notBefore, call.creationDate()),
                        null,
                        true,
                        List.of(),
                        Map.of(),
                        "")
                .signedBy(ledger);
    }

    /** For the latest version, which the log may have forgotten. It cannot be recorded again from this. */
    public static RecordedVersion current(AllocationVersion version, String ownerId, long dated, Wallet ledger) {
        return new RecordedVersion(version, ownerId, dated, null, false, List.of(), Map.of(), "").signedBy(ledger);
    }

    /** The origin, once it is sure to be one that this ledger carried out. */
    public Origin checkedOrigin(PublicKey ledger) {
        checkSigned(ledger, allocationId());
        if (origin == null || !origin.request().isAuthentic()) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "the version does not say how the allocation was made");
        }
        return origin;
    }

    public AllocationId allocationId() {
        return version.allocationId();
    }

    public long number() {
        return version.number();
    }

    /** Enough to show that the version existed. */
    public RecordedVersion withoutChanges() {
        return new RecordedVersion(version, ownerId, dated, origin, rollback, List.of(), Map.of(), signature);
    }

    public void checkSigned(PublicKey ledger, AllocationId forAllocation) {
        ShardproofException.require(
                allocationId().equals(forAllocation) && ledger.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger has not recorded that version of the allocation");
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-recorded-1",
                version.digest(),
                version.signature(),
                ownerId,
                dated,
                rollback,
                origin == null
                        ? ""
                        : origin.request().hash() + ","
                                + origin.blobbers().stream().map(NodeId::hex).collect(Collectors.joining(",")));
    }

    private RecordedVersion signedBy(Wallet ledger) {
        return new RecordedVersion(
                version, ownerId, dated, origin, rollback, changes, fileIdMeta, ledger.sign(digest()));
    }
}
