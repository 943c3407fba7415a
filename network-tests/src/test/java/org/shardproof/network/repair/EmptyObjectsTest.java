package org.shardproof.network.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.Ledger;
import org.shardproof.network.fixture.MarkedFixture;

/** A volume has an empty object and many empty directories, which have no data to lose. */
class EmptyObjectsTest extends MarkedFixture {
    private static final RemotePath EMPTY = new RemotePath("/versions/1/pointer");

    @Override
    protected Map<Setting, Long> settings() {
        return Map.of(
                Setting.SAMPLING_CYCLE_ROUNDS,
                20L,
                Setting.CHALLENGE_GAP_ROUNDS,
                3L,
                Setting.AVAILABILITY_GAP_ROUNDS,
                10L);
    }

    @BeforeEach
    void storeNothing() {
        mark(MinClient.THIS_LEVEL);
        commit(new ObjectChange.Mkdir(EMPTY, ""));
    }

    private List<Long> counts() {
        Replies.Status status = net.ledger.status(owner.wallet.id());
        return List.of(status.files(), status.degraded(), status.lost(), status.unchecked());
    }

    /** The slot moves to a blobber that has nothing of it. */
    private void drainSlot0() {
        NodeId former = owner.slot(0).blobberId();
        net.ledger.execute(new Input.DrainNode(former, true));
        owner.awaitRepair(0);
        owner.awaitConfirmed();
        assertThat(owner.slot(0).blobberId()).isNotEqualTo(former);
        assertThat(owner.clients
                        .blobber(owner.allocation(), owner.slot(0))
                        .meta(EMPTY, "")
                        .path())
                .isEqualTo(EMPTY);
    }

    @Test
    void aloneTheyAreRebuiltAndRaiseNoAlert() {
        net.advance(Duration.ofMinutes(1));
        drainSlot0();
        assertThat(net.failedChallenges()).isZero();

        owner.stopHolders(0, 1, 2);

        assertThat(counts()).containsOnly(0L);
        assertThat(net.ledger.status("").alerts())
                .extracting(Alert::kind)
                .doesNotContain(Alert.Kind.OUT_OF_REACH, Alert.Kind.NO_MARGIN, Alert.Kind.UNCHECKED);
    }

    @Test
    void besideAPackOnlyThatIsAuditedAndCounted() throws IOException {
        stored("pack", 1000);
        drainSlot0();
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        net.await("samples of every blobber", () -> counts().equals(List.of(1L, 0L, 0L, 0L)));
        assertThat(net.failedChallenges()).isZero();

        owner.stopHolders(0, 1, 2);

        assertThat(counts()).containsExactly(1L, 0L, 1L, 0L);
        assertThat(net.ledgerNode()
                        .call(Ledger.class, ledger -> ledger.overview().entries(owner.id(), "/", 0))
                        .entries())
                .filteredOn(entry -> entry.losses() < 0)
                .extracting(entry -> entry.path().toString())
                .containsExactly("/pack");
    }
}
