package org.shardproof.ledger.challenge;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.Round;

/** Names the file that a challenge is for, from the ledger's own records, so that no blobber can answer for another. */
public final class NamedFiles {
    /** The hashes are empty if the ledger has no records of a tree that the blobber holds. */
    record Aim(long seed, Hash pathHash, Hash commitment) {}

    private final ChallengeRepository challenges;
    private final AllocationRepository allocations;
    private final SlotRepository slots;

    public NamedFiles(ChallengeRepository challenges, AllocationRepository allocations, SlotRepository slots) {
        this.challenges = challenges;
        this.allocations = allocations;
        this.slots = slots;
    }

    /** The challenge, with whether the owner has removed or replaced its file since. */
    public Challenge challenge(NodeId blobberId, String id) {
        ChallengeEntity row = challenges.require(blobberId, id);
        Challenge challenge = row.view();
        if (challenge.outcome() != null || challenge.fileCommitment().isEmpty()) {
            return challenge;
        }
        SlotEntity slot = slots.get(row.slotId());
        boolean recorded = allocations
                .objects(slot.allocationId())
                .find(challenge.filePathHash())
                .filter(file -> commitment(id, file, slot).equals(challenge.fileCommitment()))
                .isPresent();
        return recorded ? challenge : challenge.withFileGone();
    }

    /**
     * A seed that falls on an empty leaf of a small shard is passed over, since anybody can prove that without the data. The
     * records are read again only for a seed whose leaf that shard would have had.
     */
    Aim aim(String id, SlotEntity slot) {
        long seed = Round.seedOf(new Hash(id));
        if (!holdsRecordedTree(slot)) {
            return new Aim(seed, Hash.NONE, Hash.NONE);
        }
        ObjectRecords records = allocations.objects(slot.allocationId());
        int tries = 0;
        while (true) {
            Hash picked = records.pickedBy(seed, slot.index());
            Optional<ObjectRecord> file = records.find(picked);
            if (file.isEmpty()) {
                return new Aim(seed, Hash.NONE, Hash.NONE);
            }
            long size = file.get().size(slot.index());
            if (hasData(size, seed)) {
                return new Aim(seed, picked, commitment(id, file.get(), slot));
            }
            do {
                seed = Round.seedOf(Hashes.sha3(Hashes.join(id, ++tries)));
            } while (!hasData(size, seed));
        }
    }

    /** A blobber keeps the recorded version beneath a write that the ledger has not recorded, or has seen rolled back. */
    private boolean holdsRecordedTree(SlotEntity slot) {
        AllocationEntity allocation = allocations.require(slot.allocationId());
        AllocationVersion version = allocation.version();
        WriteMarker marker = requireNonNull(slot.marker());
        return marker.allocationRoot().equals(version.root(slot.index()))
                || version.isOvertakenBy(
                        marker, slot.index(), allocation.owner().id());
    }

    private static boolean hasData(long shardSize, long seed) {
        return FixedTree.leafLength(shardSize, Challenge.leaf(seed)) > 0;
    }

    private static Hash commitment(String id, ObjectRecord file, SlotEntity slot) {
        return Challenge.commitment(id, file.hash(slot.allocationId(), slot.index()));
    }
}
