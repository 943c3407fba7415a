package org.shardproof.blobber.challenge;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofDraft;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Ref;

/** Begins the answer to a challenge from the tree, the markers and the disk as they are at one moment. */
public final class Prover {
    /** Empty for now, or the start of an answer. */
    private interface Drafting {
        Optional<PendingProof> from(LocalSlot local, List<ProofRequest.KeyedMarker> markers);
    }

    private final LocalSlots localSlots;
    private final LedgerClient ledger;
    private final Predicate<AllocationId> isExcused;

    /** {@code isExcused} says whether what the blobber lacks of an allocation is being settled with the ledger. */
    public Prover(LocalSlots localSlots, LedgerClient ledger, Predicate<AllocationId> isExcused) {
        this.localSlots = localSlots;
        this.ledger = ledger;
        this.isExcused = isExcused;
    }

    /**
     * Empty when a rebuild has just replaced the challenged marker, so that the ledger is about to withdraw the challenge. Also
     * while a ledger that was restored asks for a file that was deleted long ago.
     */
    Optional<PendingProof> begin(Challenge challenge, Path spool) {
        if (localSlots.terms(challenge.allocationId()).isEmpty()) {
            return Optional.of(emptyProof(challenge, spool));
        }
        Optional<PendingProof> proof = ofLatestTree(challenge, spool);
        if (challenge.fileCommitment().isEmpty()
                || proof.isEmpty()
                || challenge.isAimedAt(proof.get().file())) {
            return proof;
        }
        // A commit has come since the version that the ledger drew from.
        proof.get().close();
        Challenge whole = ledger.ownChallenge(challenge.id());
        return ofNamedFile(whole, spool)
                .or(() -> !whole.fileGone() && isExcused.test(challenge.allocationId())
                        ? Optional.empty()
                        : ofLatestTree(challenge, spool));
    }

    private Optional<PendingProof> ofLatestTree(Challenge challenge, Path spool) {
        return draft(challenge, spool, (local, markers) -> {
            StoredTree tree = local.tree();
            return Optional.of(open(
                    challenge, ProofDraft.of(challenge, markers, tree.root().orElse(null), tree::children, spool)));
        });
    }

    private Optional<PendingProof> ofNamedFile(Challenge challenge, Path spool) {
        return draft(
                challenge,
                spool,
                (local, markers) -> local.tree().versions(challenge.filePathHash()).stream()
                        .map(row -> row.entry().ref())
                        .filter(challenge::isAimedAt)
                        .findFirst()
                        .map(file -> open(challenge, ProofDraft.ofNamed(challenge, markers, file, spool))));
    }

    private Optional<PendingProof> draft(Challenge challenge, Path spool, Drafting drafting) {
        AllocationId allocationId = challenge.allocationId();
        return localSlots.exclusively(
                allocationId,
                () -> localSlots.read(allocationId, local -> draftFrom(challenge, local, spool, drafting)));
    }

    private Optional<PendingProof> draftFrom(Challenge challenge, LocalSlot local, Path spool, Drafting drafting) {
        Optional<MarkerEntity> challenged = local.markersOf(challenge.allocationRoot(), challenge.timestamp()).stream()
                .filter(row -> challenge.names(row.marker()) && row.repairId().equals(challenge.repairId()))
                .findFirst();
        if (challenged.isEmpty()) {
            boolean rebuilt = local.markersFrom(0, 1).stream()
                    .anyMatch(first -> !first.repairId().isEmpty());
            return rebuilt ? Optional.empty() : Optional.of(emptyProof(challenge, spool));
        }
        String ownerKey = local.row().terms().ownerKey();
        return drafting.from(
                local,
                local.markersFrom(challenged.get().number(), Integer.MAX_VALUE).stream()
                        .map(row -> new ProofRequest.KeyedMarker(
                                row.marker(),
                                row.repairId().isEmpty()
                                        ? ownerKey
                                        : ledger.key().hex()))
                        .toList());
    }

    /** Opens the shard while no commit can delete it. Reading it, which may be slow, is left for after. */
    private PendingProof open(Challenge challenge, ProofDraft draft) {
        Ref file = draft.file();
        if (file == null) {
            return new PendingProof(draft, null, false);
        }
        try {
            return new PendingProof(draft, localSlots.shards().open(challenge.allocationId(), file.content()), false);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_MISSING) {
                return new PendingProof(draft, null, true);
            }
            draft.close();
            throw e;
        }
    }

    private static PendingProof emptyProof(Challenge challenge, Path spool) {
        return new PendingProof(ProofDraft.of(challenge, List.of(), null, Ref::list, spool), null, true);
    }
}
