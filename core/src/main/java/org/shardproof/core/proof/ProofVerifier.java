package org.shardproof.core.proof;

import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** Judges a blobber's answer. Nothing in the answer is believed unless a signature or a recomputed hash covers it. */
public final class ProofVerifier {
    private final Challenge challenge;
    private final PublicKey owner;
    private final ProofRequest request;
    private final List<WriteMarker> markers;

    private ProofVerifier(Challenge challenge, PublicKey owner, ProofRequest request) {
        this.challenge = challenge;
        this.owner = owner;
        this.request = request;
        this.markers = request.writeMarkers().stream()
                .map(ProofRequest.KeyedMarker::writeMarker)
                .toList();
    }

    /** {@code challenge} and {@code owner} come from the ledger, {@code request} from the blobber. */
    public static Verdict verify(Challenge challenge, PublicKey owner, ProofRequest request) {
        try {
            return new ProofVerifier(challenge, owner, request).judge();
        } catch (ShardproofException e) {
            return new Verdict(Verdict.Code.CHALLENGE_VALIDATION_FAILED, e.getMessage());
        }
    }

    private Verdict judge() {
        expect(request.challengeId().equals(challenge.id()), "the answer is for another challenge");
        ObjectPath path = request.objectPath();
        Ref file = path == null ? null : checkPath(path);
        expect(!markers.isEmpty(), "no write marker was sent");
        if (!isChallengedMarker()) {
            return new Verdict(
                    Verdict.Code.WRITE_MARKER_VALIDATION_FAILED, "the first marker is not the challenged one");
        }
        for (int i = 1; i < markers.size(); i++) {
            expect(isSignedBy(i, owner), "a later marker is not the owner's for this blobber and allocation");
            try {
                MarkerChain.checkFollows(markers.get(i - 1), markers.get(i));
            } catch (ShardproofException e) {
                return new Verdict(Verdict.Code.WRITE_MARKER_VALIDATION_FAILED, e.getMessage());
            }
        }
        checkSigned(path);
        checkAimed(file);
        if (file != null) {
            checkLeaf(file);
        }
        return Verdict.PASSED;
    }

    /** Returns the file that the seed picks, or null when the tree has no blocks. */
    private @Nullable Ref checkPath(ObjectPath path) {
        ListingCheck.check(challenge.allocationId(), path.path());
        expect(path.rootHash().equals(path.path().hash()), "root_hash is not the hash of the listed tree");
        Ref picked = ObjectPath.select(challenge, path.path(), Ref::list).metaData();
        if (picked != null) {
            Ref named = path.metaData();
            if (named == null || !named.hash().equals(picked.hash())) {
                throw refusal("meta_data is not the file that the seed picks");
            }
            ListingCheck.checkFile(challenge.allocationId(), named);
        }
        return picked;
    }

    private boolean isChallengedMarker() {
        WriteMarker first = markers.get(0);
        PublicKey signer = challenge.repairId().isEmpty() ? owner : new PublicKey(challenge.ledgerKey());
        return first.allocationRoot().equals(challenge.allocationRoot())
                && first.timestamp() == challenge.timestamp()
                && isSignedBy(0, signer);
    }

    private boolean isSignedBy(int index, PublicKey signer) {
        return request.writeMarkers().get(index).clientKey().equals(signer.hex())
                && markers.get(index).isFrom(signer, challenge.allocationId(), challenge.blobberId());
    }

    /** Ties the listed tree, with its sizes, to the last marker. */
    private void checkSigned(@Nullable ObjectPath path) {
        WriteMarker last = markers.get(markers.size() - 1);
        if (path == null) {
            expect(
                    last.allocationRoot().isEmpty() && last.isRollback(),
                    "the allocation has a root but no object path was sent");
            return;
        }
        Ref root = path.path();
        expect(last.allocationRoot().equals(root.hash()), "the last marker is not for the listed tree");
        expect(
                last.fileMetaRoot().equals(root.fileMetaHash()),
                "the listed tree does not have the signed file-meta root");
        OptionalLong total = MarkerChain.signedTotal(markers);
        if (total.isPresent()) {
            expect(total.getAsLong() == root.size(), "the listed sizes do not add up to the signed size");
        } else if (root.numOfBlocks() == 0) {
            expect(
                    ListingCheck.showsNoBlocks(challenge.allocationId(), root),
                    "nothing shows that the tree has no blocks");
        }
    }

    /** No hash covers the block count of an entry listed as a closed directory, so only the ledger's word stops steering. */
    private void checkAimed(@Nullable Ref file) {
        boolean sameTree = markers.get(markers.size() - 1).allocationRoot().equals(challenge.allocationRoot());
        if (sameTree && !challenge.filePathHash().isEmpty()) {
            expect(
                    file != null
                            && RemotePath.lookupHash(challenge.allocationId(), file.path())
                                    .equals(challenge.filePathHash()),
                    "the listed block counts lead to another file than the ledger's records do");
        }
    }

    private void checkLeaf(Ref file) {
        ProofRequest.LeafProof proof = request.challengeProof();
        if (proof == null) {
            throw refusal("no proof was sent for the challenged file");
        }
        int leaf = challenge.leaf();
        expect(proof.leafInd() == leaf, "the proof is not for the leaf that the seed picks");
        expect(
                proof.data().length == FixedTree.leafLength(file.size(), leaf),
                "the leaf's length does not fit the shard's size");
        expect(
                FixedTree.proves(file.fixedMerkleRoot(), leaf, proof.data(), proof.proof()),
                "the leaf does not lead to the shard's fixed Merkle root");
    }

    private static void expect(boolean condition, String otherwise) {
        if (!condition) {
            throw refusal(otherwise);
        }
    }

    private static ShardproofException refusal(String message) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, message);
    }
}
