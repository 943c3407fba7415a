package org.shardproof.ledger.query;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.health.AuditHistory;
import org.shardproof.ledger.health.HealthReport;
import org.shardproof.ledger.health.LossMargins;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.repair.RepairService;
import org.shardproof.ledger.repair.StallDetector;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Sums the network up for its operator. Lists come a page at a time. */
public final class OverviewReads {
    private final NodeContext context;
    private final Database database;

    public OverviewReads(NodeContext context, Database database) {
        this.context = context;
        this.database = database;
    }

    public Overview.Safety safety() {
        return database.read(
                entities -> new HealthReport(entities, context).status("").safety());
    }

    /** Those that have not ended, oldest first. An empty id matches all. */
    public Overview.Summaries allocations(String id, boolean unhealthyOnly, int offset) {
        return database.read(entities -> {
            List<AllocationEntity> open = new HealthReport(entities, context)
                    .open("").stream()
                            .filter(allocation ->
                                    id.isEmpty() || allocation.id().equals(id))
                            .filter(allocation -> !unhealthyOnly || hasUnhealthySlot(entities, allocation))
                            .toList();
            return new Overview.Summaries(
                    open.size(),
                    open.stream()
                            .skip(offset)
                            .limit(Overview.PAGE)
                            .map(allocation -> summary(entities, allocation))
                            .toList());
        });
    }

    public Overview.Entries entries(String allocationId, String directory, int offset) {
        return database.read(entities -> {
            LossMargins margins = margins(entities, new AllocationRepository(entities).require(allocationId));
            ObjectRecords records = new ObjectRecords(entities, allocationId);
            String path = RemotePath.parse(directory);
            String hash = RemotePath.lookupHash(allocationId, path);
            // The root has no record until something is stored.
            ShardproofException.require(
                    path.equals(RemotePath.ROOT)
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
    public Overview.Audits audits(String blobberId, long seconds) {
        ShardproofException.require(
                seconds >= 60 && seconds <= 7 * 86_400, ErrorCode.INVALID_PARAMETERS, "seconds is 60 to 604800");
        return database.read(entities -> new AuditHistory(entities)
                .of(blobberId, seconds, context.clock().instant().getEpochSecond()));
    }

    public Overview.Rebuilds rebuilds(int offset) {
        return database.read(entities -> {
            List<Repair> running = new RepairService(entities).running();
            List<RepairOrder> stalled =
                    new StallDetector(entities, context.settings(), new ChainRepository(entities).height()).all();
            return new Overview.Rebuilds(
                    running.size(),
                    running.stream()
                            .skip(offset)
                            .limit(Overview.PAGE)
                            .map(repair -> new Overview.Rebuild(
                                    repair.order(),
                                    new NodeRepository(entities)
                                            .require(repair.order().fromId())
                                            .party(),
                                    new NodeRepository(entities)
                                            .require(repair.order().targetId())
                                            .party(),
                                    new AllocationRepository(entities)
                                            .require(repair.order().allocationId())
                                            .version()
                                            .tree(repair.order().slot())
                                            .size(),
                                    repair.state() == Repair.State.REBUILT,
                                    stalled.contains(repair.order())))
                            .toList());
        });
    }

    private static boolean hasUnhealthySlot(EntityManager entities, AllocationEntity row) {
        return !new AllocationRepository(entities)
                .view(row, new ChainRepository(entities).height())
                .isWhole();
    }

    private Overview.Summary summary(EntityManager entities, AllocationEntity row) {
        Allocation allocation = new AllocationRepository(entities).view(row, new ChainRepository(entities).height());
        List<LossMargins> margins = List.of(margins(entities, row));
        return new Overview.Summary(
                allocation.id(),
                allocation.ownerId(),
                allocation.dataShards(),
                allocation.parityShards(),
                allocation.isEncrypted(),
                row.state(),
                allocation.size(),
                allocation.version().size() * allocation.dataShards(),
                LossMargins.bands(margins, LossMargins.Margin::blobbers),
                LossMargins.bands(margins, LossMargins.Margin::machines),
                LossMargins.files(margins, margin -> !margin.checked()),
                allocation.blobberDetails().stream()
                        .map(slot -> new Overview.SlotSummary(
                                slot.slot(),
                                slot.blobberId(),
                                new NodeRepository(entities)
                                        .require(slot.blobberId())
                                        .failureDomain(),
                                slot.state(),
                                slot.repair() == null ? "" : slot.repair().targetId()))
                        .toList());
    }

    private LossMargins margins(EntityManager entities, AllocationEntity allocation) {
        return new HealthReport(entities, context).margins(allocation);
    }

    private static Overview.Entry entry(ObjectRecord record, LossMargins.Margin margin) {
        return new Overview.Entry(
                record.path(), record.isDirectory(), record.plainSize(), margin.blobbers(), margin.machines());
    }
}
