package org.shardproof.ledger.query;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.health.LossMargins;
import org.shardproof.ledger.registry.WaitingList;
import org.shardproof.ledger.wiring.Repositories;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** Sums the network up for its operator. Lists come a page at a time. */
public final class OverviewReads {
    private final NodeContext context;
    private final TransactionScope<Services> scope;
    private final WaitingList waiting;

    public OverviewReads(NodeContext context, TransactionScope<Services> scope, WaitingList waiting) {
        this.context = context;
        this.scope = scope;
        this.waiting = waiting;
    }

    public WaitingNodes waiting() {
        return scope.read(services ->
                waiting.read(new ProviderRules(services.repositories().books().view())));
    }

    public Replies.AlertPage alerts(String after) {
        return scope.read(services -> services.health().alertPage(after));
    }

    public Overview.Safety safety() {
        return scope.read(services -> services.health().status("").safety());
    }

    /** Those that have not ended, oldest first. An empty id matches all. */
    public Overview.Summaries allocations(AllocationId id, boolean unhealthyOnly, int offset) {
        return scope.read(services -> {
            List<AllocationEntity> open = services.repositories().allocations().openOwnedBy("").stream()
                    .filter(allocation -> id.isEmpty() || allocation.id().equals(id))
                    .filter(allocation -> !unhealthyOnly || hasUnhealthySlot(services, allocation))
                    .toList();
            return new Overview.Summaries(
                    open.size(),
                    open.stream()
                            .skip(offset)
                            .limit(Overview.PAGE)
                            .map(allocation -> summary(services, allocation))
                            .toList());
        });
    }

    public Overview.Entries entries(AllocationId allocationId, String directory, int offset) {
        return scope.read(services -> {
            LossMargins margins = services.health()
                    .margins(services.repositories().allocations().require(allocationId));
            ObjectRecords records = services.repositories().allocations().objects(allocationId);
            RemotePath path = RemotePath.parse(directory).check();
            Hash hash = path.lookupHash(allocationId);
            // The root has no record until something is stored.
            ShardproofException.require(
                    path.isRoot()
                            || records.find(hash)
                                    .filter(ObjectRecord::isDirectory)
                                    .isPresent(),
                    ErrorCode.NOT_FOUND,
                    "the allocation has no such directory");
            return new Overview.Entries(
                    records.countIn(hash),
                    records.byName(hash, offset, Overview.PAGE).stream()
                            .map(record -> entry(record, margins.of(record)))
                            .toList());
        });
    }

    /** An empty id matches every blobber. */
    public Overview.Audits audits(NodeId blobberId, long seconds) {
        ShardproofException.require(
                seconds >= 60 && seconds <= 7 * 86_400, ErrorCode.INVALID_PARAMETERS, "seconds is 60 to 604800");
        return scope.read(services -> services.auditHistory()
                .of(blobberId, seconds, context.clock().instant().getEpochSecond()));
    }

    public Overview.Rebuilds rebuilds(int offset) {
        return scope.read(services -> {
            List<Repair> running = services.repositories().repairs().running();
            List<RepairOrder> stalled = services.stalls().stalled();
            return new Overview.Rebuilds(
                    running.size(),
                    running.stream()
                            .skip(offset)
                            .limit(Overview.PAGE)
                            .map(repair -> rebuild(services.repositories(), repair, stalled.contains(repair.order())))
                            .toList());
        });
    }

    private static Overview.Rebuild rebuild(Repositories repositories, Repair repair, boolean stalled) {
        RepairOrder order = repair.order();
        AllocationVersion version =
                repositories.allocations().require(order.allocationId()).version();
        return new Overview.Rebuild(
                order,
                repositories.nodes().require(order.fromId()).party(),
                repositories.nodes().require(order.targetId()).party(),
                version.tree(order.slot()).size(),
                repair.state() == Repair.State.REBUILT,
                stalled);
    }

    private static boolean hasUnhealthySlot(Services services, AllocationEntity row) {
        return !services.allocationViews().of(row, services.height()).isHealthy();
    }

    private static Overview.Summary summary(Services services, AllocationEntity row) {
        Allocation allocation = services.allocationViews().of(row, services.height());
        List<LossMargins> margins = List.of(services.health().margins(row));
        return new Overview.Summary(
                allocation.id(),
                allocation.ownerId(),
                allocation.dataShards(),
                allocation.parityShards(),
                allocation.isEncrypted(),
                row.state(),
                allocation.size(),
                allocation.version().size() * allocation.dataShards(),
                LossMargins.countByMargin(margins, LossMargins.Margin::blobbers),
                LossMargins.countByMargin(margins, LossMargins.Margin::machines),
                LossMargins.files(margins, margin -> !margin.checked()),
                allocation.blobberDetails().stream()
                        .map(slot -> new Overview.SlotSummary(
                                slot.slot(),
                                slot.blobberId(),
                                services.repositories()
                                        .nodes()
                                        .require(slot.blobberId())
                                        .failureDomain(),
                                slot.state(),
                                slot.repair() == null
                                        ? NodeId.NONE
                                        : slot.repair().targetId()))
                        .toList());
    }

    private static Overview.Entry entry(ObjectRecord record, LossMargins.Margin margin) {
        return new Overview.Entry(
                record.path(), record.isDirectory(), record.plainSize(), margin.blobbers(), margin.machines());
    }
}
