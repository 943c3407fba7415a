package org.shardproof.blobber.challenge;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.shardproof.blobber.holding.Holding;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.MarkerEntity;
import org.shardproof.blobber.holding.StoredTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofDraft;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Ref;

/** Begins the answer to a challenge from the tree, the markers and the disk as they are at one moment. */
public final class Prover {
    private final Holdings holdings;
    private final PublicKey ledgerKey;

    public Prover(Holdings holdings, PublicKey ledgerKey) {
        this.holdings = holdings;
        this.ledgerKey = ledgerKey;
    }

    /** Empty when a rebuild has just replaced the challenged marker: the ledger is about to withdraw the challenge. */
    Optional<Proof> begin(Challenge challenge, Path spool) {
        String allocationId = challenge.allocationId();
        if (holdings.terms(allocationId).isEmpty()) {
            return Optional.of(ofNothing(challenge, spool));
        }
        return holdings.exclusively(
                allocationId, () -> holdings.read(allocationId, holding -> snapshot(challenge, holding, spool)));
    }

    private Optional<Proof> snapshot(Challenge challenge, Holding holding, Path spool) {
        Optional<MarkerEntity> challenged =
                holding.markersOf(challenge.allocationRoot(), challenge.timestamp()).stream()
                        .filter(row -> row.repairId().equals(challenge.repairId()))
                        .findFirst();
        if (challenged.isEmpty()) {
            boolean rebuilt = holding.markersFrom(0, 1).stream()
                    .anyMatch(first -> !first.repairId().isEmpty());
            return rebuilt ? Optional.empty() : Optional.of(ofNothing(challenge, spool));
        }
        String ownerKey = holding.row().terms().ownerKey();
        List<ProofRequest.KeyedMarker> markers =
                holding.markersFrom(challenged.get().number(), Integer.MAX_VALUE).stream()
                        .map(row -> new ProofRequest.KeyedMarker(
                                row.marker(), row.repairId().isEmpty() ? ownerKey : ledgerKey.hex()))
                        .toList();
        StoredTree tree = holding.tree();
        return Optional.of(
                open(challenge, ProofDraft.of(challenge, markers, tree.root().orElse(null), tree::children, spool)));
    }

    /** Opens the shard while no commit can delete it. Reading it, which may be slow, is left for after. */
    private Proof open(Challenge challenge, ProofDraft draft) {
        Ref file = draft.file();
        if (file == null) {
            return new Proof(draft, null, false);
        }
        try {
            return new Proof(draft, holdings.shards().open(challenge.allocationId(), file.content()), false);
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_MISSING) {
                return new Proof(draft, null, true);
            }
            draft.close();
            throw e;
        }
    }

    private static Proof ofNothing(Challenge challenge, Path spool) {
        return new Proof(ProofDraft.of(challenge, List.of(), null, Ref::list, spool), null, true);
    }
}
