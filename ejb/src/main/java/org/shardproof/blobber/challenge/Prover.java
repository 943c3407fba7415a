package org.shardproof.blobber.challenge;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofDraft;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Ref;

/** Begins the answer to a challenge from the tree, the markers and the disk as they are at one moment. */
public final class Prover {
    private final LocalSlots localSlots;
    private final PublicKey ledgerKey;

    public Prover(LocalSlots localSlots, PublicKey ledgerKey) {
        this.localSlots = localSlots;
        this.ledgerKey = ledgerKey;
    }

    /** Empty when a rebuild has just replaced the challenged marker: the ledger is about to withdraw the challenge. */
    Optional<PendingProof> begin(Challenge challenge, Path spool) {
        AllocationId allocationId = challenge.allocationId();
        if (localSlots.terms(allocationId).isEmpty()) {
            return Optional.of(emptyProof(challenge, spool));
        }
        return localSlots.exclusively(
                allocationId, () -> localSlots.read(allocationId, local -> draftFrom(challenge, local, spool)));
    }

    private Optional<PendingProof> draftFrom(Challenge challenge, LocalSlot local, Path spool) {
        Optional<MarkerEntity> challenged = local.markersOf(challenge.allocationRoot(), challenge.timestamp()).stream()
                .filter(row -> row.repairId().equals(challenge.repairId()))
                .findFirst();
        if (challenged.isEmpty()) {
            boolean rebuilt = local.markersFrom(0, 1).stream()
                    .anyMatch(first -> !first.repairId().isEmpty());
            return rebuilt ? Optional.empty() : Optional.of(emptyProof(challenge, spool));
        }
        String ownerKey = local.row().terms().ownerKey();
        List<ProofRequest.KeyedMarker> markers =
                local.markersFrom(challenged.get().number(), Integer.MAX_VALUE).stream()
                        .map(row -> new ProofRequest.KeyedMarker(
                                row.marker(), row.repairId().isEmpty() ? ownerKey : ledgerKey.hex()))
                        .toList();
        StoredTree tree = local.tree();
        return Optional.of(
                open(challenge, ProofDraft.of(challenge, markers, tree.root().orElse(null), tree::children, spool)));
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
