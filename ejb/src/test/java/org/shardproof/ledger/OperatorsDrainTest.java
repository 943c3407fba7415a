package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.transaction.Input;

/** The holder of slot 0 belongs to a partner. */
class OperatorsDrainTest {
    private SteppedLedger net;
    private ScriptedOwner owner;
    private Wallet partner;
    private Wallet blobber;
    private NodeId id;

    @BeforeEach
    void start(@TempDir Path directory) {
        net = new SteppedLedger(directory, 5, 10_000);
        owner = new ScriptedOwner(net);
        owner.store("/a", 0, 1, 2);
        partner = net.funded(1);
        blobber = owner.holder(0);
        id = new NodeId(blobber.id());
        net.set(blobber, "{'stake_pool_settings': {'delegate_wallet': '" + partner.id() + "'}}");
    }

    @AfterEach
    void close() {
        net.close();
    }

    private NodeInfo.State state() {
        return info().state();
    }

    private NodeInfo info() {
        return net.ledger.nodes().nodes().stream()
                .filter(node -> node.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void thePartnerCannotUndoItAndTheBooksReplay() {
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(net.funded(1), new Input.DrainNode(id, true)));
        net.call(net.operator, new Input.DrainNode(id, true));
        net.call(partner, new Input.DrainNode(id, true));
        net.reopen();

        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(partner, new Input.DrainNode(id, false)));
        owner.rebuild(owner.slot(0).repair());

        assertThat(state()).isEqualTo(NodeInfo.State.DRAINING);
        assertThat(owner.allocation().slotOf(id)).isEmpty();
        assertThat(net.ledger.events(id).events()).map(NodeEvent::detail).contains("begun by the ledger's operator");
        assertThat(net.audit().lastRound()).isEqualTo(net.height());
    }

    @Test
    void theOperatorEndsOnlyItsOwn() {
        net.call(partner, new Input.DrainNode(id, true));
        net.call(net.operator, new Input.DrainNode(id, true));

        net.call(net.operator, new Input.DrainNode(id, false));
        assertThat(state()).isEqualTo(NodeInfo.State.DRAINING);

        net.call(blobber, new Input.GoOffline());
        assertThat(info()).matches(node -> !node.online() && node.draining());
        net.call(blobber, new Input.BlobberHealthCheck());

        net.call(partner, new Input.DrainNode(id, false));
        assertThat(info()).matches(node -> node.state() == NodeInfo.State.ONLINE && !node.draining());
    }

    @Test
    void aBlobberThatGoesOfflineGetsNoGrace() {
        net.call(blobber, new Input.GoOffline());
        net.call(partner, new Input.DrainNode(id, true));
        assertThat(owner.slot(0).repair()).isNull();

        net.call(net.operator, new Input.DrainNode(id, true));
        owner.rebuild(owner.slot(0).repair());

        assertThat(owner.allocation().slotOf(id)).isEmpty();
    }

    @Test
    void aSlotOnItsWayToADrainedBlobberGoesElsewhere() {
        net.call(net.operator, new Input.DrainNode(id, true));
        NodeId first = owner.slot(0).repair().targetId();

        net.call(net.operator, new Input.DrainNode(first, true));

        assertThat(owner.slot(0).repair().targetId()).isNotIn(first, id);
    }
}
