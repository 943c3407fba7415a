package org.shardproof.node.auth;

import java.time.Clock;
import java.time.Duration;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** Checks that a request was signed for this node, lately, and has not been seen before. */
public final class RequestAuthenticator {
    private static final long WINDOW_MILLIS = Duration.ofMinutes(5).toMillis();
    private static final int CACHE_CAPACITY = 100_000;

    private final NodeId nodeId;
    private final Clock clock;
    private long startedAt;
    private long latestReading;
    private ReplayCache seen = new ReplayCache(CACHE_CAPACITY, WINDOW_MILLIS);

    /** From before the clock last went back, which may have been the wrong step. */
    private ReplayCache seenEarlier = seen;

    public RequestAuthenticator(NodeId nodeId, Clock clock) {
        this.nodeId = nodeId;
        this.clock = clock;
        this.startedAt = clock.millis();
    }

    /** Returns the sender's id. */
    public String authenticate(Credentials request) {
        PublicKey key = request.claimedKey();
        String time = request.header(Headers.TIME);
        refuseUnless(request.coversRequest() && time.matches("[0-9]{1,18}"), "the request is not signed");
        RequestSignature signed = new RequestSignature(
                request.method(),
                request.route(),
                nodeId,
                request.header(Headers.PARAMETERS),
                Long.parseLong(time),
                request.header(Headers.NONCE),
                request.header(Headers.SIGNATURE));
        refuseUnless(key.signed(signed), "the signature is not for this request");
        admitOnce(Hashes.sha3(key.id() + signed.digest()), signed.time());
        return key.id();
    }

    private synchronized void admitOnce(Hash digest, long time) {
        long now = readClock();
        refuseUnless(
                Math.abs(now - time) <= WINDOW_MILLIS,
                "the request's time is more than 5 minutes from this node's; check both clocks");
        // Requests are remembered in memory only, so one from before the start could be a replay.
        refuseUnless(time >= startedAt, "the request was signed before this node started");
        refuseUnless(
                !seenEarlier.contains(digest, time) && seen.add(digest, time, now),
                "the request was already made once");
    }

    /** What was noted by a clock that has since been set back would shut everybody out until that time came again. */
    private long readClock() {
        long now = clock.millis();
        if (now < latestReading - WINDOW_MILLIS) {
            // As after a start, since the requests of this time have been forgotten.
            seenEarlier = seen;
            seen = new ReplayCache(CACHE_CAPACITY, WINDOW_MILLIS);
            startedAt = now;
        }
        startedAt = Math.min(startedAt, now);
        latestReading = now;
        return now;
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_SIGNATURE, message);
    }
}
