package org.shardproof.core.ledger;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;

/** A blobber's settings, which only its delegate wallet can change. */
public record BlobberInfo(String id, String url, Terms terms, boolean notAvailable, StakePool stakePoolSettings) {
    /** Any price above 0 makes the blobber ask for read markers. */
    public record Terms(long readPrice) {
        public Terms {
            ShardproofException.require(readPrice >= 0, ErrorCode.INVALID_PARAMETERS, "a price cannot be negative");
        }
    }

    public record StakePool(String delegateWallet) {
        public StakePool {
            ShardproofException.require(
                    delegateWallet.isEmpty() || Hashes.isHash(delegateWallet),
                    ErrorCode.INVALID_PARAMETERS,
                    "delegate_wallet is not a wallet's id");
        }
    }
}
