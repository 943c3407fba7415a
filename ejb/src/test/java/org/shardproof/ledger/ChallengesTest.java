package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

class ChallengesTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 1, SteppedLedger.ValidatorKeys.MIXED);
        owner = new ScriptedOwner(net);
    }

    @AfterEach
    void close() {
        net.close();
    }

    @Test
    void onlyBlobbersWithDataAreChallengedOnTheirRedeemedMarker() {
        net.rounds(3);
        assertThat(net.ledger.status("").challenges().open()).isZero();

        owner.store("/a", 0, 1, 2);
        for (int slot = 0; slot < 3; slot++) {
            Challenge challenge = net.nextChallenge(owner.holder(slot));
            assertThat(challenge.allocationRoot())
                    .isEqualTo(owner.slot(slot).redeemed().allocationRoot());
            assertThat(challenge.timestamp())
                    .isEqualTo(owner.slot(slot).redeemed().timestamp());
            assertThat(FixedTree.leafLength(500, challenge.leaf())).isPositive();
            assertThat(challenge.filePathHash()).isEqualTo(new RemotePath("/a").lookupHash(owner.id));
            ObjectRecord file =
                    net.ledger.objects(owner.id, Hash.NONE, "").objects().get(0);
            assertThat(challenge
                            .redacted()
                            .isAimedAt(Ref.file(owner.id, new RemotePath("/a"), file.fileId(), file.content(slot))))
                    .isTrue();
            assertThat(challenge
                            .redacted()
                            .isAimedAt(Ref.file(owner.id, new RemotePath("/b"), file.fileId(), file.content(slot))))
                    .isFalse();
            assertThat(challenge.validators()).hasSize(3).doesNotHaveDuplicates();
        }
        assertThat(net.open(net.blobbers.get(3))).isEmpty();
    }

    @Test
    void theLedgerNamesTheFileThatTheSeedFallsIn() {
        // In byte order, which puts a directory before the file that extends its name. Each has one block.
        List<String> paths = List.of("/a/x", "/a/y/z", "/a.txt", "/b");
        paths.forEach(path -> owner.store(path, 0, 1, 2));
        long drawnUpTo = net.ledger.chain().account("").round();
        net.rounds(8);

        List<Challenge> challenges = net.blobbers.stream()
                .flatMap(blobber ->
                        net.ledger.openChallenges(new NodeId(blobber.id()), drawnUpTo, 50).challenges().stream())
                .toList();
        assertThat(challenges)
                .hasSize(8)
                .allSatisfy(challenge -> assertThat(challenge.filePathHash())
                        .isEqualTo(new RemotePath(paths.get((int) challenge.block(4) - 1)).lookupHash(owner.id)));
    }

    @Test
    void aMajorityOfItsOwnValidatorsSettlesAChallengeOnce() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        ValidationTicket one = net.tickets(challenge, true).get(0);
        Wallet unassigned = net.validators.stream()
                .filter(validator -> !challenge.assigns(new NodeId(validator.id())))
                .findFirst()
                .orElseThrow();
        ValidationTicket flipped = Json.parse(
                Json.text(net.tickets(challenge, true, false).get(1)).replace("\"success\":false", "\"success\":true"),
                ValidationTicket.class);

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.respond(challenge, List.of(one)));
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.respond(challenge, List.of(one, one)));
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.respond(challenge, List.of(one, flipped)));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> net.respond(challenge, List.of(one, SteppedLedger.ticket(challenge, true, unassigned))));
        assertRefused(
                ErrorCode.NOT_FOUND,
                () -> net.call(
                        owner.holder(1),
                        new Input.ChallengeResponse(challenge.id(), net.tickets(challenge, true, true), false)));

        assertThat(net.respond(challenge, net.tickets(challenge, true, false, true)))
                .isEqualTo(Outcome.PROVED);
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.respond(challenge, net.tickets(challenge, false, false)));
        assertThat(net.ledger.status("").challenges().passed()).isEqualTo(1);
        assertThat(net.open(owner.holder(0))).extracting(Challenge::id).doesNotContain(challenge.id());
    }

    @Test
    void aBlobberThatStaysSilentTimesOutAndLosesItsSlot() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));

        net.rounds(SteppedLedger.DEADLINE + 10);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.TIMED_OUT);
        assertThat(net.ledger.repairs(owner.id).repairs())
                .isNotEmpty()
                .allMatch(repair -> repair.order().reason() == RepairOrder.Reason.UNANSWERED_CHALLENGES);
    }

    @Test
    void nobodyIsBlamedOrChallengedWhileARestoredLedgerAwaitsVersions() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        Input.CommitObjects lost = new Input.CommitObjects(
                owner.allocation().version().fence(owner.wallet), List.of(), Map.of(), List.of());
        Transaction call = Transaction.call(
                owner.wallet, net.key.id(), 1, net.clock.instant().getEpochSecond(), lost);
        net.call(owner.holder(1), new Input.RestoreVersions(RecordedVersion.of(call, lost, 0, net.key), List.of()));

        net.rounds(SteppedLedger.DEADLINE + 1);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.CANCELLED);
        assertThat(net.ledger.status("").challenges()).isEqualTo(new Replies.ChallengeCounts(0, 0, 0));
    }

    @Test
    void validatorsThatReturnJustBeforeTheDeadlineBringNoBlame() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        challenge.validatorIds().subList(0, 2).forEach(id -> net.submit(net.wallet(id), new Input.GoOffline()));
        net.rounds((int) (challenge.roundCreatedAt() + SteppedLedger.DEADLINE - net.height() - 2));
        net.validators.forEach(validator -> net.submit(validator, new Input.ValidatorHealthCheck()));
        net.rounds(2);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.CANCELLED);
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.respond(challenge, net.tickets(challenge, true, true)));
    }

    @Test
    void oneValidatorThatIsDownExcusesNobody() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        net.submit(net.wallet(challenge.validatorIds().get(0)), new Input.GoOffline());
        net.rounds(SteppedLedger.DEADLINE);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.TIMED_OUT);
    }

    @Test
    void aPassExcusesABlobberWhoseOtherValidatorsLieOrAreDown() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        net.call(owner.holder(0), new Input.ShowTickets(challenge.id(), net.tickets(challenge, true)));
        net.submit(net.wallet(challenge.validatorIds().get(2)), new Input.GoOffline());

        net.rounds(SteppedLedger.DEADLINE);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.CANCELLED);
    }

    @Test
    void oneFriendlyValidatorExcusesNobodyEvenByGoingDown() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> net.call(
                        owner.holder(0), new Input.ShowTickets(challenge.id(), net.tickets(challenge, true, false))));
        net.call(owner.holder(0), new Input.ShowTickets(challenge.id(), net.tickets(challenge, true)));
        net.submit(net.wallet(challenge.validatorIds().get(0)), new Input.GoOffline());

        net.rounds(SteppedLedger.DEADLINE);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.TIMED_OUT);
    }

    @Test
    void ticketsCountOnlyForTheChallengeThatTheyName() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        Challenge other = net.nextChallenge(owner.holder(1));
        List<ValidationTicket> borrowed = challenge.validatorIds().stream()
                .map(id -> SteppedLedger.ticket(other, true, net.wallet(id)))
                .toList();

        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.respond(challenge, borrowed));
    }

    @Test
    void nobodyIsBlamedOrChallengedWhileTheValidatorsAreDown() {
        owner.store("/a", 0, 1, 2);
        Challenge challenge = net.nextChallenge(owner.holder(0));
        net.validators.forEach(validator -> net.submit(validator, new Input.GoOffline()));

        net.rounds(SteppedLedger.DEADLINE + 1);

        assertThat(net.outcome(challenge)).isEqualTo(Outcome.CANCELLED);
        assertThat(net.ledger.status("").challenges()).isEqualTo(new Replies.ChallengeCounts(0, 0, 0));
    }
}
