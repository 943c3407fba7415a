package org.shardproof.core.ledger;

import java.util.List;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;

/** The bodies of the ledger's read routes. */
public final class Replies {
    public static final int OBJECTS_PER_PAGE = 250;
    public static final int CHALLENGES_PER_PAGE = 50;

    private Replies() {}

    /** {@code nonce} is that of the last executed transaction, {@code nextNonce} the first that none is using. */
    public record Account(long round, long time, long nonce, long nextNonce) {}

    public record OpenChallenges(String blobberId, List<Challenge> challenges) {}

    public record Allocations(List<Allocation> allocations) {}

    /** In order of id; a page shorter than {@link #OBJECTS_PER_PAGE} is the last. */
    public record AllocationIds(List<String> ids) {}

    /** {@code path} is empty while nothing is stored there. */
    public record SharedPath(String path, Share share) {}

    public record Shares(List<SharedPath> shares) {}

    /** A reader's last redeemed marker is {@code {}} until there is one. */
    public record Nothing() {}

    public record Nodes(List<NodeInfo> nodes) {}

    public record Repairs(List<Repair> repairs) {}

    /** Records in order of lookup hash. {@code next} is where the following page starts, or empty after the last. */
    public record ObjectPage(List<ObjectRecord> objects, String next) {}

    public record Placement(int slot, String blobber, SlotState state) {}

    public record Placements(List<Placement> slots) {}

    public record Round(String hash, RoundHeader header, List<String> transactions) {}

    public record ChallengeCounts(long passed, long failed, long open) {}

    /** {@code lost} files have fewer than d sound shards in reach now; {@code degraded} ones have d or more, not all. */
    public record Status(
            long round,
            long files,
            long degraded,
            long lost,
            long repairs,
            ChallengeCounts challenges,
            List<NodeInfo> blobbers,
            List<NodeInfo> validators) {}
}
