package org.shardproof.client.objects.write;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Another writer or a repair came first. The commit does not count, and can be made again. */
final class LostRaceException extends ShardproofException {
    private static final long serialVersionUID = 1;

    LostRaceException(ShardproofException cause) {
        super(ErrorCode.CONFLICT, "another writer came first", cause);
    }
}
