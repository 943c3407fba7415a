package org.shardproof.network.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.simulation.cluster.StolenKey;

/** What the owner has decided before a recode, or during one, still holds. */
class RecodeChoicesTest extends RecodeFixture {
    private static final Duration PERIOD = Duration.ofDays(10);

    @Test
    void thePrimaryStaysAndAReplacedBlobberStaysOut() {
        use(net.newOwner(SMALL, AllocationOption.PRIMARY));
        write(storage, "note", "one");
        String primary = owner.slot(Layout.PRIMARY).name();
        String replaced = owner.slot(0).name();
        storage.placement().replaceBlobber(replaced, null, false);
        Layout onAll = new Layout(2, net.nodes(Role.BLOBBER).size() - 3);

        recode(storage, new Layout(2, 2));

        assertThat(owner.slot(Layout.PRIMARY).name()).isEqualTo(primary);
        assertThat(owner.allocation().blobberDetails())
                .noneMatch(slot -> slot.name().equals(replaced));
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, "that you have not replaced", () -> recode(storage, onAll));
        assertThat(text(storage, "note")).isEqualTo("one");
    }

    @Test
    void aWithdrawalStopsARecodeWhoseCopyIsNamedAlready() {
        AllocationId copy = beginAfterNotice();
        storage.protection().withdrawAll();
        StolenKey thief = new StolenKey(owner.clients, copy);
        Protection.Period period = new Protection.Period(PERIOD.toSeconds(), thief.now() + 60);

        assertRefused(
                ErrorCode.PROTECTED,
                "without notice",
                () -> thief.record(
                        new ObjectChange.Remove(Succession.COPY, false), new ObjectChange.Mkdir(period.path(), "")));
        assertRefused(ErrorCode.PROTECTED, "cannot be recoded before its notice is due", () -> recode(storage, WIDER));
        assertThat(owner.allocation().layout()).isEqualTo(SMALL);
    }

    @Test
    void whatIsCalledOffLeavesNoNotice() {
        beginAfterNotice();
        String blobber = owner.slot(0).name();

        storage.placement().abortRecode();
        assertRefused(ErrorCode.PROTECTED, "is due", () -> storage.placement().replaceBlobber(blobber, null, false));
        storage.placement().replaceBlobber(blobber, blobber, false);

        assertThat(storage.protection().notices()).isEmpty();
        assertThat(inUse()).hasSize(1);
    }

    /** Returns the copy, which the original names. */
    private AllocationId beginAfterNotice() {
        write(storage, "note", "one");
        storage.protection().setPeriod(PERIOD);
        assertRefused(ErrorCode.PROTECTED, "is due", () -> recode(storage, WIDER));
        net.skip(PERIOD.plusDays(1));
        net.advance(TestNetwork.ROUND.multipliedBy(2));
        recodeUntilWritesStop();
        return inUse().get(1).id();
    }
}
