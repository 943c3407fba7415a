package org.shardproof.core.proof;

import java.io.ByteArrayInputStream;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.tree.Ref;

/** Judges a blobber's answer. Nothing in the answer is believed unless a signature or a recomputed hash covers it. */
public final class ProofVerifier {
    private final Challenge challenge;
    private final ProofReader.Summary answer;
    private final MarkerCheck markers;

    private ProofVerifier(Challenge challenge, ProofReader.Summary answer) {
        this.challenge = challenge;
        this.answer = answer;
        this.markers = answer.markers();
    }

    /** {@code challenge} and {@code owner} come from the ledger, {@code request} from the blobber. */
    public static Verdict verify(Challenge challenge, PublicKey owner, ProofRequest request) {
        try {
            return verify(challenge, owner, new ProofInput(new ByteArrayInputStream(Json.bytes(request))));
        } catch (ShardproofException e) {
            return Verdict.failed(e.getMessage());
        }
    }

    /** Throws if the input is not a proof at all. It may stop reading at the first flaw. */
    static Verdict verify(Challenge challenge, PublicKey owner, ProofInput input) {
        ProofReader.Summary answer;
        try {
            answer = ProofReader.read(challenge, owner, input);
        } catch (ListingReader.Flaw flaw) {
            return Verdict.failed(String.valueOf(flaw.getMessage()));
        }
        try {
            return new ProofVerifier(challenge, answer).judge();
        } catch (ShardproofException e) {
            return Verdict.failed(e.getMessage());
        }
    }

    private Verdict judge() {
        expect(answer.challengeId().equals(challenge.id()), "the answer is for another challenge");
        ProofReader.Tree tree = answer.tree();
        Ref file = tree == null ? null : checkPath(tree);
        Verdict chain = markers.verdict();
        if (!chain.passed()) {
            return chain;
        }
        Ref alone = answer.file();
        if (tree == null && alone != null) {
            checkNamed(alone);
            checkLeaf(alone);
            return Verdict.PASSED;
        }
        checkSigned(tree);
        checkAimed(file);
        if (file != null) {
            checkLeaf(file);
        }
        return Verdict.PASSED;
    }

    /** Returns the file that the seed picks, or null when the tree has no blocks. */
    private @Nullable Ref checkPath(ProofReader.Tree tree) {
        Ref root = tree.root().node();
        expect(tree.rootHash().equals(root.hash()), "root_hash is not the hash of the listed tree");
        if (root.numOfBlocks() == 0) {
            return null;
        }
        Ref claimed = tree.metaData();
        ListingCheck.Named listed = tree.root().named();
        if (claimed == null || listed == null || !listed.holds(challenge.block(root.numOfBlocks()))) {
            throw refusal("meta_data is not the file that the seed picks, or the tree does not list it");
        }
        ListingCheck.checkFile(challenge.allocationId(), claimed);
        return listed.file();
    }

    /** Ties the listed tree, with its sizes, to the last marker. */
    private void checkSigned(ProofReader.@Nullable Tree tree) {
        WriteMarker last = markers.last();
        if (tree == null) {
            expect(
                    last.allocationRoot().isEmpty() && last.isRollback(),
                    "the allocation has a root but no object path was sent");
            return;
        }
        Ref root = tree.root().node();
        expect(last.allocationRoot().equals(root.hash()), "the last marker is not for the listed tree");
        expect(
                last.fileMetaRoot().equals(root.fileMetaHash()),
                "the listed tree does not have the signed file-meta root");
        OptionalLong total = markers.signedTotal();
        if (total.isPresent()) {
            expect(total.getAsLong() == root.size(), "the listed sizes do not add up to the signed size");
        } else if (root.numOfBlocks() == 0) {
            expect(tree.root().showsNoBlocks(), "nothing shows that the tree has no blocks");
        }
    }

    /** The ledger's commitment is over the file's hash, so it needs no tree to vouch for the file. */
    private void checkNamed(Ref file) {
        ListingCheck.checkFile(challenge.allocationId(), file);
        expect(
                !challenge.fileCommitment().isEmpty() && challenge.isAimedAt(file),
                "the file is not the one that the ledger has named");
    }

    /**
     * No hash covers the block count of an entry listed as a closed directory, and no marker shows that it was rolled back. So
     * only the ledger's word stops steering. Without a commitment, as in 0.1.0, that is only about the challenged tree.
     */
    private void checkAimed(@Nullable Ref file) {
        boolean bound = challenge.fileCommitment().isEmpty()
                ? markers.last().allocationRoot().equals(challenge.allocationRoot())
                : !challenge.fileGone();
        expect(
                !bound || challenge.isAimedAt(file),
                "the listed tree leads to another file than the ledger's records do");
    }

    private void checkLeaf(Ref file) {
        ProofReader.Leaf proof = answer.leaf();
        if (proof == null) {
            throw refusal("no proof was sent for the challenged file");
        }
        int leaf = challenge.leaf();
        expect(proof.index() == leaf, "the proof is not for the leaf that the seed picks");
        expect(
                proof.length() == FixedTree.leafLength(file.size(), leaf),
                "the leaf's length does not fit the shard's size");
        expect(
                FixedTree.provesHash(file.fixedMerkleRoot(), leaf, proof.hash().bytes(), proof.siblings()),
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
