package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** A blobber with a proof challenge open misses a commit, and catches up instead of answering. */
class FollowUpTest extends AvailabilityFixture {
    private Challenge dodged;

    @BeforeEach
    void challengeSlotZero() {
        owner.commit(
                IntStream.range(0, 20)
                        .boxed()
                        .flatMap(file -> ScriptedOwner.adding("/" + file, 1000).stream())
                        .toList(),
                0,
                1,
                2);
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L, Setting.CHALLENGE_DEADLINE_ROUNDS, 1000L));
        dodged = net.nextChallenge(owner.holder(0));
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 10_000L));
    }

    /** It never redeems its marker for the commit, so the ledger stops counting on it. */
    private void missAndCatchUp(List<ObjectChange> changes) {
        net.call(owner.wallet, owner.prepare(changes, 0, 1, 2));
        for (int slot : List.of(1, 2)) {
            net.call(
                    owner.holder(slot),
                    owner.redemption(owner.marker(slot, owner.slot(slot).redeemed())));
        }
        net.rounds(SteppedLedger.SEAL_GRACE + 1);
        assertThat(owner.slot(0).repair()).matches(RepairOrder::isCatchUp);
        owner.rebuild(owner.slot(0).repair());
        net.rounds(2);
        assertThat(net.ledger.challenge(dodged.blobberId(), dodged.id()).outcome())
                .isEqualTo(Outcome.NO_LONGER_OWED);
    }

    private List<PieceChallenge> followUps() {
        return net.ledger.availabilities(Listing.latest(50)).challenges().stream()
                .map(Replies.Availability::challenge)
                .toList();
    }

    @Test
    void theChallengedFileMustStillBeServed() {
        missAndCatchUp(ScriptedOwner.adding("/missed", 10));

        assertThat(followUps()).singleElement().satisfies(followUp -> {
            assertThat(followUp.blobber().id()).isEqualTo(dodged.blobberId());
            assertThat(followUp.piece().pathHash()).isEqualTo(dodged.filePathHash());
        });
        assertThat(new ScriptedCommittee(net, latest()).attest(false).slashed()).isPositive();
    }

    @Test
    void aFileThatTheMissedCommitDeletedIsNotAskedFor() {
        RemotePath path = net.ledger.objects(owner.id, Hash.NONE, "").objects().stream()
                .map(ObjectRecord::path)
                .filter(found -> found.lookupHash(owner.id).equals(dodged.filePathHash()))
                .findFirst()
                .orElseThrow();

        missAndCatchUp(List.of(new ObjectChange.Remove(path, false)));

        assertThat(followUps()).isEmpty();
    }
}
