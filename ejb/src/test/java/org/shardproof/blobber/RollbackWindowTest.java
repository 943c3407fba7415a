package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.tree.RemotePath;

/** What the latest commit removed is kept for a day, and then deleted without another commit. */
class RollbackWindowTest {
    private SteppedBlobber net;
    private RecordingOwner owner;

    @BeforeEach
    void removeAFile(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
        owner = new RecordingOwner(net);
        owner.put("/kept");
        owner.put("/removed");
        owner.remove(new RemotePath("/removed"));
    }

    @AfterEach
    void close() {
        net.close();
    }

    private void pass(Duration time) {
        net.clock.advance(time);
        IntStream.range(0, 10).forEach(round -> net.round());
        net.step("cleanup");
    }

    private boolean saysSettled() {
        return net.blobber
                .writing()
                .committer()
                .latestMarkers(SlotTerms.of(owner.allocation(), net.id()))
                .settled();
    }

    @Test
    void withinTheDayItCanBeRolledBack() {
        pass(Duration.ofHours(23));

        assertThat(saysSettled()).isFalse();
        owner.rollBack();
        assertThat(owner.paths()).containsExactly("/kept", "/removed").allSatisfy(owner::sample);
    }

    @Test
    void afterTheDayItIsDeletedAndTheRestStays() {
        pass(Duration.ofHours(25));

        assertThat(owner.allocation().previousVersion()).isNull();
        assertThat(owner.shard("/removed")).doesNotExist();
        owner.put("/next");
        owner.rollBack();
        assertThat(owner.paths()).containsExactly("/kept").allSatisfy(owner::sample);
    }

    @Test
    void cleanUpAsksForTheAllocationOnceAndThenNotAtAll() {
        net.requests.clear();
        pass(Duration.ofHours(25));
        assertThat(owner.shard("/removed")).doesNotExist();
        assertThat(net.requests).containsOnlyOnce("allocation");

        net.requests.clear();
        net.step("cleanup");
        assertThat(net.requests).isEmpty();
    }

    @Test
    void aBlobberSaysSoWhenARestoredLedgerOffersARollbackThatIsGone() {
        net.backUp("ledger");
        pass(Duration.ofHours(25));
        net.restore("ledger");

        assertThat(owner.allocation().previousVersion()).isNotNull();
        assertThat(saysSettled()).isTrue();
        assertThatThrownBy(owner::rollBack).hasMessageContaining("the time to roll");
    }

    @Test
    void aRestoredLedgerTakesBackARollbackWhoseWindowHasClosedSince() {
        net.backUp("ledger");
        owner.rollBack();
        AllocationVersion latest = owner.allocation().version();
        net.restore("ledger");
        pass(Duration.ofHours(25));
        assertThat(owner.allocation().previousVersion()).isNull();

        net.step("allocations");
        net.step("stocktake");

        assertThat(owner.allocation().version()).isEqualTo(latest);
        assertThat(owner.paths()).containsExactly("/kept", "/removed").allSatisfy(owner::sample);
    }
}
