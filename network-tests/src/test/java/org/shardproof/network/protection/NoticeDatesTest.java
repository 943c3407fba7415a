package org.shardproof.network.protection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.disk.Disk;

/** Neither a thief nor the ledger's clock can make a notice fall due early, or keep it from being withdrawn. */
class NoticeDatesTest extends ProtectedFixture {
    private static final RemotePath A = new RemotePath("/a");
    private static final Duration FEW_STEPS = Duration.ofSeconds(21);

    private Path file;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 1), AllocationOption.PLAIN);
    }

    @BeforeEach
    void protect() throws IOException {
        file = stored("a", 1000);
        storage.protection().setPeriod(PERIOD);
    }

    @Test
    void aWithdrawalNeedsNeitherACommitNorATransaction() {
        storage.protection().giveNotice("/a");
        Notice farAhead = Notice.ofCancel(thief().now() + 7200);
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "ahead",
                () -> thief().record(new ObjectChange.Mkdir(farAhead.path(), "")));
        thief().commit(new ObjectChange.Mkdir(
                Notice.ofCancel(thief().now() + 3000).path(), ""));
        Storage blocked = through(net.cutWhen(
                call -> calls(call, "transaction") || calls(call, "writemarker") || calls(call, "connection")));

        assertThat(blocked.protection().withdrawAll()).isTrue();

        assertThat(storage.protection().notices()).isEmpty();
        assertThat(alerts()).isEmpty();
        net.skip(PERIOD.plusHours(1));
        assertBothRefuse(new ObjectChange.Remove(A, false));
        assertRefused(
                ErrorCode.PROTECTED, "protect", () -> owner.ledger.execute(new Input.CancelAllocation(owner.id())));
        storage.protection().giveNotice("/a");
        assertThat(thief().tree().childrenAt(Protection.NOTICES))
                .as("without the withdrawn ones")
                .hasSize(1);
        letThePeriodPass();
        storage.remove("/a");
        assertThat(names("/")).isEmpty();
    }

    @Test
    void onlyTheOwnerWithdrawsAndNoWithdrawalIsTakenBackOrLostWithTheLedger() {
        storage.protection().giveNotice("/a");
        long now = thief().now();
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                "owner",
                () -> owner.ledger.withdraw(
                        Withdrawal.of(owner.id(), now, owner.holder(0).wallet())));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "ahead",
                () -> owner.ledger.withdraw(Withdrawal.of(owner.id(), now + 7200, owner.wallet)));
        Disk.Image before = net.ledgerNode().snapshot();
        through(net.cutWhen(call -> calls(call, "withdrawal/"))).protection().withdrawAll();
        owner.ledger.withdraw(Withdrawal.of(owner.id(), 1, owner.wallet));
        net.advance(FEW_STEPS);
        assertThat(alerts()).isEmpty();

        net.ledgerNode().restore(before);

        net.await("the blobbers to hand it back", () -> owner.allocation().withdrawal() != null);
        assertThat(alerts()).isEmpty();
    }

    /** The ledger's clock is ahead when the object is removed, or was behind when the notice was given. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noBlobberFollowsALedgerThatLetsANoticeFallDueEarly(boolean ahead) {
        Path shard = owner.shardFile("/a", 0);
        Duration error = PERIOD.plusHours(1);
        ObjectRecord a = owner.record("/a");
        withLedgerClockOff(
                ahead ? Duration.ZERO : error.negated(),
                () -> thief().record(new ObjectChange.Mkdir(
                        Notice.of(thief().now() + 60, owner.id(), a).path(), "")));
        net.advance(FEW_STEPS);

        withLedgerClockOff(ahead ? error : Duration.ZERO, () -> thief().record(new ObjectChange.Remove(A, false)));

        net.await("repairs to begin", () -> !owner.ledger.repairs(owner.id()).isEmpty());
        net.advance(FEW_STEPS.multipliedBy(2));
        assertThat(shard).exists();
        net.whileLedgerIsDown(() -> assertThat(fetched("/a")).hasSameBinaryContentAs(file));
    }

    @Test
    void aBlobberThatWasAwayForAWholePeriodCatchesUp() {
        use(net.newOwner(new Layout(1, 2), AllocationOption.PLAIN));
        storage.put(file, "/a", Progress.NONE);
        storage.protection().setPeriod(PERIOD);
        Path shard = owner.shardFile("/a", 0);
        TestNode away = owner.holder(0);
        away.stop();
        storage.protection().giveNotice("/a");
        letThePeriodPass();
        storage.remove("/a");

        away.start();

        net.await("its shard to be deleted", () -> !Files.exists(shard));
    }

    /** The thief's clock goes with it. */
    private void withLedgerClockOff(Duration error, Runnable work) {
        skipAllButBlobbers(error);
        work.run();
        skipAllButBlobbers(error.negated());
    }

    private void skipAllButBlobbers(Duration time) {
        net.skip(time);
        net.nodes(Role.BLOBBER).forEach(blobber -> blobber.skewClock(Duration.ZERO));
    }
}
