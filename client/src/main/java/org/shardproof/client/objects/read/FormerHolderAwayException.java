package org.shardproof.client.objects.read;

import org.shardproof.core.ShardproofException;

/** A slot's holder lacks a shard that its rebuild left out, and a former holder, which may still have it, does not answer. */
final class FormerHolderAwayException extends ShardproofException {
    private static final long serialVersionUID = 1;

    FormerHolderAwayException(ShardproofException missing, ShardproofException ofFormer) {
        super(missing.code(), missing.getMessage() + "; a former holder is away: " + ofFormer.getMessage(), missing);
    }
}
