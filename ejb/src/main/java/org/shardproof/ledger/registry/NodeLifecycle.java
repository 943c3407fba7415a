package org.shardproof.ledger.registry;

import java.util.List;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/** Follows blobbers as they go and return, and removes those that stay away. */
public final class NodeLifecycle {
    private final NodeRepository nodes;
    private final NodeEventRepository events;
    private final BookRepository books;
    private final Round round;

    public NodeLifecycle(NodeRepository nodes, NodeEventRepository events, BookRepository books, Round round) {
        this.nodes = nodes;
        this.events = events;
        this.books = books;
        this.round = round;
    }

    public void review(Consumer<Input> builtIn) {
        List<NodeEntity> blobbers = nodes.unsteadyBlobbers(round.number());
        blobbers.stream()
                .filter(node -> node.isOnline(round.number()) != node.wasSeenOnline())
                .forEach(this::recordChange);
        List<NodeEntity> away = blobbers.stream()
                .filter(node -> node.hasLeftWithData() && !node.isRemoved())
                .toList();
        if (away.isEmpty()) {
            return;
        }
        Outage outage = new Outage(nodes, books, round.settings(), round.number());
        for (NodeEntity node : away) {
            if (outage.isMass()) {
                node.excuse(round.number());
            } else if (round.isPast(node.awaySince(), Setting.OFFLINE_REMOVAL_ROUNDS)) {
                orderRemoval(
                        node,
                        outage.excuses(node) ? 0 : round.settings().get(Setting.OFFLINE_FORFEIT_PERCENT),
                        builtIn);
            }
        }
    }

    private void orderRemoval(NodeEntity node, long forfeitPercent, Consumer<Input> builtIn) {
        long before = books.view().provider(node.id()).slashed();
        builtIn.accept(new Input.RemoveNode(node.id(), forfeitPercent));
        if (node.isRemoved()) {
            events.add(
                    node,
                    round.number(),
                    NodeEvent.Kind.REMOVED,
                    "away since round " + node.healthyUntil() + "; it forfeits " + forfeitPercent + "% of its stake",
                    Evidence.about(
                            AllocationId.NONE, books.view().provider(node.id()).slashed() - before));
        }
    }

    /** The books have taken its stake and its admission. */
    public void remove(Input.RemoveNode removal) {
        nodes.require(removal.id()).setRemoved(true);
    }

    /** Its slots move long before it is removed, which would leave time to take the stake out of reach. */
    public void checkCanUnstake(NodeId nodeId) {
        NodeEntity node = nodes.require(nodeId);
        ShardproofException.require(
                !node.hasLeftWithData() || node.isRemoved(),
                ErrorCode.INVALID_OPERATION,
                node.name() + " went away with data in its keeping; its stake stays until it returns or is removed");
    }

    public void readmit(Input.AdmitNode admission) {
        if (admission.role() != null) {
            nodes.find(admission.id()).ifPresent(node -> {
                node.setRemoved(false);
                node.excuse(round.number());
            });
        }
    }

    /** The ledger's operator and the delegate wallet can each begin a drain, and end only their own. */
    public void drain(String senderId, Input.DrainNode drain) {
        NodeEntity node = nodes.require(drain.id());
        ShardproofException.require(
                node.role() == Role.BLOBBER, ErrorCode.INVALID_OPERATION, node.name() + " is not a blobber");
        boolean byOperator = books.view().rules().operator().equals(senderId);
        boolean byDelegate = books.view().provider(node.id()).delegateWallet().equals(senderId);
        ShardproofException.require(
                byOperator || byDelegate,
                ErrorCode.INVALID_OPERATION,
                "only the operator of " + node.name() + "'s server, or of the ledger, can drain it");
        ShardproofException.require(
                byOperator || drain.draining() || !node.isDrainedByOperator(),
                ErrorCode.INVALID_OPERATION,
                "the ledger's operator is draining " + node.name() + ", and nobody else can undo that");
        if (byDelegate) {
            node.setDraining(drain.draining());
        }
        if (byOperator) {
            node.setDrainedByOperator(drain.draining());
        }
        events.add(
                node,
                round.number(),
                NodeEvent.Kind.DRAINING,
                (drain.draining() ? "begun" : "ended") + (byDelegate ? "" : " by the ledger's operator"));
    }

    private void recordChange(NodeEntity node) {
        boolean online = node.isOnline(round.number());
        node.recordPresence(online, books.view().provider(node.id()).holdsSlots());
        events.add(
                node,
                round.number(),
                online ? NodeEvent.Kind.RETURNED : NodeEvent.Kind.WENT_OFFLINE,
                online
                        ? "it sends health checks again"
                        : node.state(round.number()).wire() + " since round " + node.healthyUntil()
                                + (node.hasLeftWithData() ? ", with data in its keeping" : ""));
    }
}
