package org.shardproof.blobber.cleanup;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.id.AllocationId;
import org.shardproof.node.database.Database;

/** Stores what the blobber has seen of the ends of its slots. */
public final class RemovalRepository {
    private final Database database;

    public RemovalRepository(Database database) {
        this.database = database;
    }

    /** A blank one, if nothing is stored. */
    RemovalEntity of(AllocationId allocationId) {
        return database.read(entities -> Optional.ofNullable(entities.find(RemovalEntity.class, allocationId.hex())))
                .orElseGet(() -> new RemovalEntity(allocationId));
    }

    public boolean isInTrash(AllocationId allocationId) {
        return of(allocationId).trashedAt() > 0;
    }

    public void noteLeftovers(AllocationId allocationId) {
        update(allocationId, row -> row.setLeftovers(true));
    }

    /** The longest there first. */
    List<RemovalEntity> inTrash() {
        return database.read(entities -> entities.createQuery(
                        "select r from RemovalEntity r where r.trashedAt > 0 order by r.trashedAt, r.allocationId",
                        RemovalEntity.class)
                .getResultList());
    }

    void update(AllocationId allocationId, Consumer<RemovalEntity> change) {
        database.update(
                entities -> change.accept(Optional.ofNullable(entities.find(RemovalEntity.class, allocationId.hex()))
                        .orElseGet(() -> entities.merge(new RemovalEntity(allocationId)))));
    }

    void delete(AllocationId allocationId) {
        database.update(entities -> Optional.ofNullable(entities.find(RemovalEntity.class, allocationId.hex()))
                .ifPresent(entities::remove));
    }
}
