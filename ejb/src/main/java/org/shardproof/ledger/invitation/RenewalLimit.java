package org.shardproof.ledger.invitation;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;

/** A node chooses its own address, so renewing its certificate is no licence to have the ledger try one after another. */
public final class RenewalLimit {
    private static final int AT_ONCE = 10;
    private static final Duration PAUSE = Duration.ofMinutes(10);

    /** When each will have all of its attempts again. Only registered nodes get here, which bounds it. */
    private final Map<NodeId, Instant> clearAt = new HashMap<>();

    /** An attempt that is refused does not count. */
    public synchronized void count(NodeId node, Instant now) {
        Instant last = clearAt.getOrDefault(node, now);
        Instant next = (last.isAfter(now) ? last : now).plus(PAUSE);
        ShardproofException.require(
                !next.isAfter(now.plus(PAUSE.multipliedBy(AT_ONCE))),
                ErrorCode.LIMIT_EXCEEDED,
                "the ledger has tried " + AT_ONCE
                        + " times to reach this node for a certificate, and now tries once in " + PAUSE.toMinutes()
                        + " minutes; check the node's address, and that no firewall blocks the port");
        clearAt.put(node, next);
    }
}
