package org.shardproof.core.sampling;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** A checker's request to a blobber. It depends on no clock, and serves for each of the task's samples. */
public record SampleRequest(SampleTask task, String checkerKey, String signature) implements Signed {
    public static SampleRequest of(SampleTask task, Wallet checker) {
        String key = checker.publicKey().hex();
        return new SampleRequest(task, key, checker.sign(new SampleRequest(task, key, "").digest()));
    }

    /** Returns that sample of the task, if the ledger has the sender check this blobber. */
    public SampleTask.Blocks check(PublicKey ledger, NodeId blobberId, long index) {
        task.checkSigned(ledger);
        PublicKey sender = new PublicKey(checkerKey);
        ShardproofException.require(
                task.blobber().id().equals(blobberId)
                        && task.checkerId().equals(new NodeId(sender.id()))
                        && sender.signed(this),
                ErrorCode.INVALID_OPERATION,
                "the task is not for this blobber and this checker");
        ShardproofException.require(
                index >= 0 && index <= task.more().size(), ErrorCode.INVALID_PARAMETERS, "the task has no such sample");
        return task.samples().get((int) index);
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-sample-request-1", task.digest());
    }
}
