package org.shardproof.core.ledger.transaction;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.Roster;

/**
 * All that it takes, beside the object records, to read or adopt an allocation without its ledger. Each blobber keeps one.
 *
 * @param request the owner's transaction that made the allocation
 * @param ledgerKey the key that signed the roster and the version
 * @param version without its changes. From a blobber it is the one whose records the blobber has, and null while it has none.
 *     Strangers are not shown it.
 */
public record AllocationEvidence(
        Transaction request,
        String ledgerKey,
        Roster roster,
        @Nullable RecordedVersion version,
        @Nullable Endorsement endorsement) {

    public AllocationId allocationId() {
        return AllocationId.of(request.hash());
    }

    public PublicKey owner() {
        return new PublicKey(request.publicKey());
    }

    public PublicKey ledger() {
        return new PublicKey(ledgerKey);
    }

    public Input.NewAllocation terms() {
        if (request.isCall() && request.input() instanceof Input.NewAllocation terms && terms.signedRequests()) {
            return terms;
        }
        throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the request made no allocation with records");
    }

    public Layout layout() {
        Input.NewAllocation terms = terms();
        return new Layout(terms.dataShards(), terms.parityShards());
    }

    /** Checks every signature, and that the parts are of that allocation. Whether to trust the ledger's key is left open. */
    public AllocationEvidence checked(AllocationId id) {
        expect(allocationId().equals(id) && request.isAuthentic(), "request");
        expect(
                roster.allocationId().equals(id)
                        && ledger().signed(roster)
                        && roster.holders().stream()
                                .map(Roster.Holder::slot)
                                .toList()
                                .equals(terms().slots()),
                "roster");
        expect(endorsement == null || endorsement.isFrom(owner(), id), "endorsement");
        if (version != null) {
            version.checkSigned(ledger(), id);
            expect(
                    version.version().equals(AllocationVersion.initial(id, layout().slots()))
                            || owner().signed(version.version()),
                    "version");
        }
        return this;
    }

    /** Whether the owner has signed for the ledger's key: in the endorsement, or if there is none, in the request. */
    public boolean isEndorsed() {
        return endorsement == null
                ? request.namesLedger() && request.isFor(ledger().id())
                : endorsement.ledgerKey().equals(ledger().hex());
    }

    /** Whether the owner has signed for the ledger's key, and for that certificate authority, which may be empty. */
    public boolean isEndorsedWith(String authority) {
        return isEndorsed() && authority.equals(endorsedAuthority());
    }

    /** The fingerprint that the owner has signed for, or empty. That may have been under a ledger that this one replaces. */
    public String endorsedAuthority() {
        return endorsement == null ? "" : endorsement.authority();
    }

    public AllocationEvidence withVersion(@Nullable RecordedVersion other) {
        return new AllocationEvidence(request, ledgerKey, roster, other, endorsement);
    }

    public AllocationEvidence withEndorsement(@Nullable Endorsement other) {
        return new AllocationEvidence(request, ledgerKey, roster, version, other);
    }

    private static void expect(boolean condition, String part) {
        ShardproofException.require(
                condition, ErrorCode.INVALID_SIGNATURE, "the allocation's " + part + " is not signed as it must be");
    }
}
