package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Incident.Cause;
import org.shardproof.core.ledger.trail.Incident.Ending;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;

class AuditTrailTest {
    @TempDir
    private Path directory;

    private SteppedLedger net;
    private ScriptedOwner owner;
    private long began;

    @AfterEach
    void close() {
        net.close();
    }

    private void start(int blobbers, long challengeGap) {
        net = new SteppedLedger(directory, blobbers, challengeGap);
        owner = new ScriptedOwner(net);
        owner.store("/a", 0, 1, 2);
        began = now();
    }

    private long now() {
        return net.clock.instant().getEpochSecond();
    }

    private Statement since(long time) {
        return net.ledger.statement(owner.id, time, Long.MAX_VALUE).open(net.key.publicKey());
    }

    private List<Incident> incidents() {
        return since(began).incidents();
    }

    private void answer(int slot, boolean passes) {
        Challenge challenge = net.nextChallenge(owner.holder(slot));
        net.respond(challenge, net.tickets(challenge, passes, passes));
    }

    @Test
    void aLossKeepsItsDaysAndItsRepairOnceTheLogIsPruned() {
        start(4, 1);
        answer(0, true);
        net.clock.advance(Duration.ofDays(1));
        answer(0, false);
        long detected = now();
        net.clock.advance(Duration.ofDays(2));
        owner.rebuild(owner.slot(0).repair());
        long repaired = now();
        long height = net.height();
        net.reopen(Map.of(Setting.CHECKPOINT_ROUNDS, 2L, Setting.RETENTION_ROUNDS, 2L));
        net.rounds(6);
        assertThat(net.ledger.chain().log().rounds(0).rounds().get(0).header().round())
                .isGreaterThan(height);

        Statement statement = since(began);

        assertThat(statement.incidents().get(0))
                .isEqualTo(new Incident(
                        0,
                        "blobber-1",
                        "127.0.0.1",
                        Cause.FAILED_CHALLENGE,
                        detected,
                        repaired,
                        Ending.REBUILT,
                        "blobber-4",
                        0));
        assertThat(statement.days())
                .extracting(TrailDay::date, day -> day.lowestMargin().blobbers())
                .containsExactly(
                        tuple(TrailDay.of(began).toString(), 1L),
                        tuple(TrailDay.of(detected).toString(), 0L),
                        tuple(TrailDay.of(repaired).toString(), 0L));
        assertThat(statement.days().get(0).checks()).contains(new TrailDay.Checks("blobber-1", "127.0.0.1", 1, 0));
        assertThat(statement.days().get(1).checks()).contains(new TrailDay.Checks("blobber-1", "127.0.0.1", 0, 1));
        assertThat(since(repaired).incidents()).contains(statement.incidents().get(0));
    }

    @Test
    void anAbsenceIsALossOnlyIfTheSlotIsGivenUp() {
        start(4, 10_000);
        Wallet holder = owner.holder(1);
        net.call(holder, new Input.GoOffline());
        net.call(holder, new Input.BlobberHealthCheck());
        net.call(holder, new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);
        assertThat(incidents().get(1).ended()).isZero();
        owner.rebuild(owner.slot(1).repair());

        assertThat(incidents())
                .extracting(Incident::cause, Incident::ending, Incident::isLoss)
                .containsExactly(
                        tuple(Cause.OFFLINE, Ending.RETURNED, false), tuple(Cause.OFFLINE, Ending.REBUILT, true));
    }

    @Test
    void aBlobberThatReturnsWithDamageHasALossOfItsOwn() {
        start(3, 10_000);
        Wallet holder = owner.holder(2);
        net.call(holder, new Input.GoOffline());
        net.call(holder, new Input.ReportLoss(owner.id));
        net.call(owner.holder(0), new Input.GoOffline());

        assertThat(incidents())
                .extracting(Incident::slot, Incident::cause, Incident::ending)
                .containsExactly(
                        tuple(2, Cause.OFFLINE, Ending.FOUND_DAMAGED),
                        tuple(2, Cause.REPORTED_BY_BLOBBER, null),
                        tuple(0, Cause.OFFLINE, null));
        assertThat(since(began).days().get(0).lowestMargin().blobbers()).isEqualTo(-1);
    }

    @Test
    void aMissedWriteLastsUntilTheBlobberHasCaughtUp() {
        start(3, 10_000);
        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/b", 10), 0, 1, 2));
        List.of(0, 1)
                .forEach(slot -> net.submit(
                        owner.holder(slot),
                        owner.redemption(owner.marker(slot, owner.slot(slot).redeemed()))));
        net.rounds(SteppedLedger.SEAL_GRACE + 1);
        owner.rebuild(owner.slot(2).repair());

        assertThat(incidents())
                .extracting(Incident::slot, Incident::cause, Incident::ending)
                .containsExactly(tuple(2, Cause.MISSED_WRITE, Ending.RETURNED));
    }

    @Test
    void aStatementEndsTodayOrAfterAYearAndIsForTheOwnerAndTheOperator() {
        start(3, 10_000);
        long longAgo = began - Duration.ofDays(400).toSeconds();

        assertThat(since(began).to()).isEqualTo(TrailDay.of(now()).toString());
        assertThat(since(longAgo).to())
                .isEqualTo(TrailDay.of(longAgo).plusDays(365).toString());
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> since(now() + TrailDay.SECONDS));
        net.ledger.admitToTrail(owner.id, owner.wallet.id());
        net.ledger.admitToTrail(owner.id, net.operator.id());
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                () -> net.ledger.admitToTrail(owner.id, owner.holder(0).id()));
    }
}
