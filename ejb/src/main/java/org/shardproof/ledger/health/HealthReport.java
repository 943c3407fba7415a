package org.shardproof.ledger.health;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.challenge.ChallengeService;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.sampling.SampleFreshness;
import org.shardproof.node.NodeContext;

/** How safe files are. {@code status}, {@code doctor}, the metrics, the webhook and the console all show what this gives. */
public final class HealthReport {
    private final EntityManager entities;
    private final Settings settings;
    private final long round;
    private final SampleFreshness freshness;
    private final Books books;
    private final NodeRepository registry;
    private final AllocationRepository allocations;

    public HealthReport(EntityManager entities, NodeContext context) {
        this.entities = entities;
        this.settings = context.settings();
        this.freshness = new SampleFreshness(settings, context.clock().instant().getEpochSecond());
        this.round = new ChainRepository(entities).height();
        this.books = new BookRepository(entities).view();
        this.registry = new NodeRepository(entities);
        this.allocations = new AllocationRepository(entities);
    }

    /** An empty id stands for every owner. */
    public Replies.Status status(String ownerId) {
        List<AllocationEntity> open = open(ownerId);
        List<LossMargins> margins = open.stream().map(this::margins).toList();
        List<Alert> alerts = new Alerts(entities, freshness, round).about(ownerId, margins);
        Overview.Safety safety = new SafetySummary(margins, alerts, isLocal(margins)).safety();
        List<NodeInfo> blobbers = nodes(Role.BLOBBER);
        Replies.ChallengeCounts challenges = new Replies.ChallengeCounts(
                blobbers.stream().mapToLong(NodeInfo::passed).sum(),
                blobbers.stream().mapToLong(NodeInfo::failed).sum(),
                new ChallengeService(entities).openCount());
        return new Replies.Status(
                round,
                LossMargins.files(margins, margin -> true),
                LossMargins.files(margins, margin -> !margin.whole() && !margin.isLost()),
                LossMargins.files(margins, LossMargins.Margin::isLost),
                safety.unchecked(),
                safety,
                margins.stream()
                        .flatMap(one -> one.slots().stream())
                        .filter(this::isQueued)
                        .count(),
                challenges,
                blobbers,
                nodes(Role.VALIDATOR),
                warnings(open),
                alerts);
    }

    /** Those that have not ended, oldest first. */
    public List<AllocationEntity> open(String ownerId) {
        return allocations.ownedBy(ownerId).stream()
                .filter(allocation -> !allocation.state().isClosed())
                .toList();
    }

    public LossMargins margins(AllocationEntity allocation) {
        return new LossMargins(entities, freshness, round, allocation);
    }

    /** It takes all of a wallet's open allocations, since they share its funds. */
    public List<Replies.Warning> warnings(List<AllocationEntity> open) {
        return new ExpiryWarnings(books, settings, round, freshness.now()).about(open);
    }

    public List<Replies.Placement> placement(String allocationId, String lookupHash) {
        ObjectRecords records = new ObjectRecords(entities, allocationId);
        long version = records.changedIn(lookupHash).orElse(0L);
        Optional<ObjectRecord> file = records.find(lookupHash).filter(found -> !found.isDirectory());
        return allocations.slots(allocationId).stream()
                .map(slot -> {
                    boolean lacks = file.filter(found -> slot.obstacles()
                                    .lacks(found.roots(slot.index()).validationRoot()))
                            .isPresent();
                    return new Replies.Placement(
                            slot.index(), holder(slot).name(), lacks ? SlotState.DAMAGED : state(slot, version));
                })
                .toList();
    }

    public List<NodeInfo> nodes(Role role) {
        return registry.all(role).stream().map(node -> node.info(books, round)).toList();
    }

    /** By the blobbers that hold slots, or while none does, by all. */
    private boolean isLocal(List<LossMargins> margins) {
        List<NodeEntity> blobbers = margins.isEmpty()
                ? registry.all(Role.BLOBBER)
                : margins.stream().flatMap(one -> one.placement().all()).toList();
        return !blobbers.isEmpty() && blobbers.stream().allMatch(NodeEntity::isLocal);
    }

    private boolean isQueued(SlotEntity slot) {
        return slot.order() != null
                || state(slot, 0) == SlotState.VERIFYING
                || slot.repairReason(holder(slot), round, settings).isPresent();
    }

    private SlotState state(SlotEntity slot, long version) {
        return slot.state(holder(slot).isOnline(round), version);
    }

    private NodeEntity holder(SlotEntity slot) {
        return registry.require(slot.blobberId());
    }
}
