package org.shardproof.ledger.registry;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.function.Consumer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/** Follows blobbers as they go and return, and removes those that stay away. */
public final class NodeLifecycle {
    private final EntityManager entities;
    private final Round round;
    private final NodeRepository registry;

    public NodeLifecycle(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.registry = new NodeRepository(entities);
    }

    public void review(Consumer<Input> builtIn) {
        List<NodeEntity> blobbers = registry.all(Role.BLOBBER);
        blobbers.stream()
                .filter(node -> node.isOnline(round.number()) != node.wasSeenOnline())
                .forEach(this::noteChange);
        List<NodeEntity> away = blobbers.stream()
                .filter(node -> node.isAbsconding() && !node.isRemoved())
                .toList();
        if (away.isEmpty()) {
            return;
        }
        Outage outage = new Outage(entities, round.settings(), round.number());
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
        long before = registry.slashed(node.id());
        builtIn.accept(new Input.RemoveNode(node.id(), forfeitPercent));
        if (node.isRemoved()) {
            registry.note(
                    node,
                    round.number(),
                    NodeEvent.Kind.REMOVED,
                    "away since round " + node.healthyUntil() + "; it forfeits " + forfeitPercent + "% of its stake",
                    Evidence.about("", registry.slashed(node.id()) - before));
        }
    }

    /** The books have taken its stake and its admission. */
    public void remove(Input.RemoveNode removal) {
        registry.require(removal.id()).setRemoved(true);
    }

    /** Its slots move long before it is removed, which would leave time to take the stake out of reach. */
    public void checkCanUnstake(String nodeId) {
        NodeEntity node = registry.require(nodeId);
        ShardproofException.require(
                !node.isAbsconding() || node.isRemoved(),
                ErrorCode.INVALID_OPERATION,
                node.name() + " went away with data in its keeping; its stake stays until it returns or is removed");
    }

    public void readmit(Input.AdmitNode admission) {
        NodeEntity node = entities.find(NodeEntity.class, admission.id());
        if (node != null && admission.role() != null) {
            node.setRemoved(false);
            node.excuse(round.number());
        }
    }

    public void drain(String senderId, Input.DrainNode drain) {
        NodeEntity node = registry.require(drain.id());
        ShardproofException.require(
                node.role() == Role.BLOBBER, ErrorCode.INVALID_OPERATION, node.name() + " is not a blobber");
        ShardproofException.require(
                new BookRepository(entities)
                        .view()
                        .provider(node.id())
                        .delegateWallet()
                        .equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the delegate wallet can drain a node");
        node.setDraining(drain.draining());
        registry.note(node, round.number(), NodeEvent.Kind.DRAINING, drain.draining() ? "begun" : "ended");
    }

    private void noteChange(NodeEntity node) {
        boolean online = node.isOnline(round.number());
        node.seen(
                online, new BookRepository(entities).view().provider(node.id()).holdsSlots());
        registry.note(
                node,
                round.number(),
                online ? NodeEvent.Kind.RETURNED : NodeEvent.Kind.WENT_OFFLINE,
                online
                        ? "it sends health checks again"
                        : node.state(round.number()).wire() + " since round " + node.healthyUntil()
                                + (node.isAbsconding() ? ", with data in its keeping" : ""));
    }
}
