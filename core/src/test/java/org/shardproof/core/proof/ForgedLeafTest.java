package org.shardproof.core.proof;

import static org.shardproof.core.Limits.BLOCK_BYTES;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Shards;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.FixedTree;

/** Answers from a blobber that kept a shard's hashes, or some other data, in place of the shard. */
class ForgedLeafTest {
    // One block, so that a leaf is as long as the two hashes below an inner node.
    private final HeldSlot slot = new HeldSlot().put("/kept", BLOCK_BYTES).put("/lost", BLOCK_BYTES);
    private final Answer honest = slot.answerFor("/lost");
    private final int leaf = honest.challenge().leaf();
    private final List<byte[]> siblings = honest.request().challengeProof().proof();

    @ParameterizedTest
    @ValueSource(ints = {0, 32, 63, 65})
    void aLeafOfTheWrongLength(int length) {
        honest.set("/challenge_proof/data", new byte[length]).assertFails("leaf's length");
    }

    @Test
    void twoLeafHashesInPlaceOfALeaf() {
        List<byte[]> hashes = Shards.hash(slot.shard("/lost")).fixedTree().leafHashes();
        byte[] pair = Hashes.unhex(Hashes.hex(hashes.get(leaf & ~1)) + Hashes.hex(hashes.get(leaf | 1)));
        Answer forged = honest.set("/challenge_proof/data", pair);

        forged.set("/challenge_proof/proof", siblings.subList(1, FixedTree.DEPTH))
                .assertFails("does not lead to");
        forged.set("/challenge_proof/proof/0", new byte[0]).assertFails("does not lead to");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 31, 33, 64})
    void aSiblingOfAnOddLength(int length) {
        honest.set("/challenge_proof/proof/9", Arrays.copyOf(siblings.get(9), length))
                .assertFails("does not lead to");
    }

    @Test
    void theOneLeafThatWasKept() {
        Answer forged = honest.set("/challenge_proof", slot.prove("/lost", leaf ^ 1));

        forged.assertFails("not for the leaf");
        forged.set("/challenge_proof/leaf_ind", leaf).assertFails("does not lead to");
        honest.set("/challenge_proof/leaf_ind", leaf + FixedTree.LEAVES).assertFails("not for the leaf");
    }

    @Test
    void theOneFileThatWasKept() {
        Answer forged = honest.set("/challenge_proof", slot.prove("/kept", leaf));
        Hash keptRoot = slot.node("/kept").fixedMerkleRoot();

        forged.assertFails("does not lead to");
        forged.set("/object_path/meta_data", slot.node("/kept")).assertFails("not the file that the seed picks");
        forged.set("/object_path/meta_data/fixed_merkle_root", keptRoot).assertFails("does not match its hash");
        forged.set("/object_path/path/list/1/fixed_merkle_root", keptRoot).assertFails("does not match its hash");
    }

    @Test
    void noLeafAtAll() {
        honest.set("/challenge_proof", null).assertFails("no proof was sent");
        honest.listing(honest.request().objectPath().path()).assertFails("not the file that the seed picks");
    }

    @Test
    void theAnswerToAnEarlierChallenge() {
        honest.set("/challenge_id", "earlier").assertFails("another challenge");
    }
}
