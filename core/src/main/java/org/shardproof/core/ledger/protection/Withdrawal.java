package org.shardproof.core.ledger.protection;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/**
 * The owner's word that every notice given up to a time, in seconds, is void. It is neither a commit nor a transaction, so it needs
 * no lock, room, credits or nonce, of which a thief could keep the owner short. Nodes keep the latest, so nobody can take it back.
 */
public record Withdrawal(AllocationId allocationId, long upTo, String signature) implements Signed {
    /** Neither a notice nor a withdrawal may be dated further ahead. So one covers all notices, and none rules out later ones. */
    public static final Duration FURTHEST_AHEAD = Duration.ofHours(1);

    public static Withdrawal of(AllocationId allocationId, long upTo, Wallet owner) {
        return new Withdrawal(allocationId, upTo, owner.sign(new Withdrawal(allocationId, upTo, "").digest()));
    }

    /** 0 if there is none. */
    public static long reachOf(@Nullable Withdrawal withdrawal) {
        return withdrawal == null ? 0 : withdrawal.upTo;
    }

    public static void checkNotFarAhead(long date, long now) {
        ShardproofException.require(
                date <= now + FURTHEST_AHEAD.toSeconds(),
                ErrorCode.INVALID_PARAMETERS,
                "a notice or withdrawal cannot be dated more than an hour ahead; check the clock");
    }

    public void check(PublicKey owner, AllocationId forAllocation, long now) {
        checkNotFarAhead(upTo, now);
        ShardproofException.require(
                allocationId.equals(forAllocation) && owner.signed(this),
                ErrorCode.INVALID_SIGNATURE,
                "the withdrawal is not the owner's for this allocation");
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-withdrawal-1", allocationId, upTo);
    }
}
