package org.shardproof.ledger.health;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Settings;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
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
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.allocation.Successions;
import org.shardproof.ledger.challenge.ChallengeRepository;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.sampling.SampleFreshness;
import org.shardproof.ledger.survey.SurveyService;

/** How safe files are. {@code status}, {@code doctor}, the metrics, the webhook and the console all show what this gives. */
public final class HealthReport {
    private static final int ALLOCATIONS_PER_PAGE = 100;

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final ChallengeRepository challenges;
    private final Books books;
    private final SurveyService surveys;
    private final Alerts alerts;
    private final SampleFreshness freshness;
    private final long round;
    private final Settings settings;

    public HealthReport(
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            ChallengeRepository challenges,
            Books books,
            SurveyService surveys,
            Alerts alerts,
            SampleFreshness freshness,
            long round) {
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.challenges = challenges;
        this.books = books;
        this.surveys = surveys;
        this.alerts = alerts;
        this.freshness = freshness;
        this.round = round;
        this.settings = freshness.settings();
    }

    /** An empty id stands for every owner. */
    public Replies.Status status(String ownerId) {
        List<AllocationEntity> open = allocations.openOwnedBy(ownerId);
        List<LossMargins> margins =
                open.stream().filter(this::counts).map(this::margins).toList();
        List<Alert> raised = alerts.about(ownerId, margins);
        Overview.Safety safety = new SafetySummary(margins, raised, isLocal(margins)).safety();
        List<NodeInfo> blobbers = nodes(Role.BLOBBER);
        Replies.ChallengeCounts counts = new Replies.ChallengeCounts(
                blobbers.stream().mapToLong(NodeInfo::passed).sum(),
                blobbers.stream().mapToLong(NodeInfo::failed).sum(),
                challenges.openCount());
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
                counts,
                blobbers,
                nodes(Role.VALIDATOR),
                warnings(open),
                raised);
    }

    /** It reads the page, and the allocations with a slot or a blobber that is in trouble. */
    public Replies.AlertPage alertPage(String after) {
        List<AllocationEntity> found = allocations.openAfter(after, ALLOCATIONS_PER_PAGE + 1);
        List<AllocationEntity> page = found.stream().limit(ALLOCATIONS_PER_PAGE).toList();
        Set<String> paged =
                page.stream().map(allocation -> allocation.id().hex()).collect(Collectors.toSet());
        List<NodeId> doubtful = Stream.concat(
                        nodes.unsteadyBlobbers(round).stream(),
                        nodes
                                .checkedOutside(
                                        freshness.now() - freshness.seconds(),
                                        freshness.now() + freshness.seconds(),
                                        round)
                                .stream())
                .map(NodeEntity::id)
                .toList();
        List<LossMargins> margins = Stream.concat(
                        page.stream(),
                        slots.toReview(doubtful).stream().map(slot -> allocations.require(slot.allocationId())))
                .distinct()
                .filter(this::counts)
                .map(this::margins)
                .toList();
        return new Replies.AlertPage(
                alerts.about("", margins).stream()
                        .filter(alert -> !alert.kind().isPaged() || paged.contains(alert.subject()))
                        .toList(),
                new ExpiryWarnings(new Successions(allocations), books, settings, round, freshness.now())
                        .about(
                                page,
                                owner -> allocations.countOpenOwnedBy(owner)
                                        - page.stream()
                                                .filter(one -> one.owner().id().equals(owner))
                                                .count()),
                found.size() > page.size() ? page.get(page.size() - 1).id().hex() : "");
    }

    public LossMargins margins(AllocationEntity allocation) {
        return new LossMargins(allocation, allocations.objects(allocation.id()), surveys, freshness);
    }

    /** It takes all of a wallet's open allocations, since they share its funds. */
    public List<Replies.Warning> warnings(List<AllocationEntity> open) {
        return new ExpiryWarnings(new Successions(allocations), books, settings, round, freshness.now())
                .about(open, owner -> 0);
    }

    public List<Replies.Placement> placement(AllocationId allocationId, Hash lookupHash) {
        ObjectRecords records = allocations.objects(allocationId);
        long version = records.changedIn(lookupHash).orElse(0L);
        Optional<ObjectRecord> file = records.find(lookupHash).filter(found -> !found.isDirectory());
        return slots.of(allocationId).stream()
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
        return nodes.all(role).stream().map(node -> node.info(books, round)).toList();
    }

    private boolean counts(AllocationEntity allocation) {
        return !new Successions(allocations).isRetired(allocation);
    }

    /** By the blobbers that hold slots, or while none does, by all. */
    private boolean isLocal(List<LossMargins> margins) {
        List<NodeEntity> blobbers = margins.isEmpty()
                ? nodes.all(Role.BLOBBER)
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
        return nodes.require(slot.blobberId());
    }
}
