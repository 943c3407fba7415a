package org.shardproof.blobber.challenge;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Holding;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.MarkerEntity;
import org.shardproof.blobber.holding.StoredTree;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ObjectPath;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.tree.Ref;

/** Builds the answer to a challenge from the tree, the markers and the disk as they are at one moment. */
public final class Prover {
    /** {@code missing} means that the blobber could not read what was asked for, so the proof is incomplete. */
    public record Answer(ProofRequest proof, boolean missing) {}

    private record Snapshot(
            List<ProofRequest.KeyedMarker> markers,
            @Nullable ObjectPath path,
            boolean superseded) {}

    private final Holdings holdings;
    private final PublicKey ledgerKey;

    public Prover(Holdings holdings, PublicKey ledgerKey) {
        this.holdings = holdings;
        this.ledgerKey = ledgerKey;
    }

    /** Empty when a rebuild has just replaced the challenged marker: the ledger is about to withdraw the challenge. */
    public Optional<Answer> answer(Challenge challenge) {
        String allocationId = challenge.allocationId();
        if (holdings.terms(allocationId).isEmpty()) {
            return Optional.of(new Answer(new ProofRequest(challenge.id(), List.of(), null, null), true));
        }
        return holdings.exclusively(allocationId, () -> {
                    Snapshot snapshot = holdings.read(allocationId, holding -> snapshot(challenge, holding));
                    return snapshot.superseded()
                            ? Optional.<Supplier<Answer>>empty()
                            : Optional.of(open(challenge, snapshot));
                })
                .map(Supplier::get);
    }

    /** Opens the shard while no commit can delete it. Reading it, which may be slow, is left for after. */
    private Supplier<Answer> open(Challenge challenge, Snapshot snapshot) {
        ObjectPath path = snapshot.path();
        Ref file = path == null ? null : path.metaData();
        ProofRequest withoutLeaf = new ProofRequest(challenge.id(), snapshot.markers(), path, null);
        if (file == null) {
            return () -> new Answer(withoutLeaf, snapshot.markers().isEmpty());
        }
        try {
            ShardFile shard = holdings.shards().open(challenge.allocationId(), file.content());
            return () -> {
                try (shard) {
                    return new Answer(
                            new ProofRequest(challenge.id(), snapshot.markers(), path, shard.prove(challenge.leaf())),
                            false);
                } catch (ShardproofException e) {
                    return missing(withoutLeaf, e);
                } catch (IOException e) {
                    throw ShardproofException.io("close the shard", e);
                }
            };
        } catch (ShardproofException e) {
            return () -> missing(withoutLeaf, e);
        }
    }

    private static Answer missing(ProofRequest withoutLeaf, ShardproofException failure) {
        if (failure.code() != ErrorCode.SHARD_MISSING) {
            throw failure;
        }
        return new Answer(withoutLeaf, true);
    }

    private Snapshot snapshot(Challenge challenge, Holding holding) {
        Optional<MarkerEntity> challenged =
                holding.markersOf(challenge.allocationRoot(), challenge.timestamp()).stream()
                        .filter(row -> row.repairId().equals(challenge.repairId()))
                        .findFirst();
        if (challenged.isEmpty()) {
            boolean rebuilt = holding.markersFrom(0, 1).stream()
                    .anyMatch(first -> !first.repairId().isEmpty());
            return new Snapshot(List.of(), null, rebuilt);
        }
        String ownerKey = holding.row().terms().ownerKey();
        List<ProofRequest.KeyedMarker> markers =
                holding.markersFrom(challenged.get().number(), Integer.MAX_VALUE).stream()
                        .map(row -> new ProofRequest.KeyedMarker(
                                row.marker(), row.repairId().isEmpty() ? ownerKey : ledgerKey.hex()))
                        .toList();
        StoredTree tree = holding.tree();
        return new Snapshot(
                markers,
                tree.root()
                        .map(root -> ObjectPath.select(challenge, root, tree::children))
                        .orElse(null),
                false);
    }
}
