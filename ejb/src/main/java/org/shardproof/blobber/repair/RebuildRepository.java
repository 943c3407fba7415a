package org.shardproof.blobber.repair;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.node.database.Database;

/** The blobber's records of its rebuilds, one for each repair order. Each call is a transaction of its own. */
public final class RebuildRepository {
    private final Database database;

    public RebuildRepository(Database database) {
        this.database = database;
    }

    Optional<RebuildEntity> find(String repairId) {
        return database.read(entities -> Optional.ofNullable(entities.find(RebuildEntity.class, repairId)));
    }

    List<RebuildEntity> allOpen() {
        return database.read(entities -> entities.createQuery(
                        "select r from RebuildEntity r where r.closed = false", RebuildEntity.class)
                .getResultList());
    }

    List<RebuildEntity> openFor(AllocationId allocationId) {
        return allOpen().stream()
                .filter(task -> task.allocationId().equals(allocationId))
                .toList();
    }

    /** The open ones first, and then the newest. */
    List<RebuildEntity> latest(int limit) {
        return database.read(entities -> entities.createQuery(
                        "select r from RebuildEntity r order by r.closed, r.startedAt desc", RebuildEntity.class)
                .setMaxResults(limit)
                .getResultList());
    }

    /** Stores a fresh record for each order, in place of any earlier one. */
    void create(List<RepairOrder> orders) {
        if (!orders.isEmpty()) {
            database.update(entities -> orders.forEach(order -> entities.merge(new RebuildEntity(order))));
        }
    }

    void update(String repairId, Consumer<RebuildEntity> change) {
        database.update(entities -> change.accept(entities.find(RebuildEntity.class, repairId)));
    }
}
