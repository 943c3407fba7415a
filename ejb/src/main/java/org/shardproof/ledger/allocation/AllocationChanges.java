package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;

/**
 * Tells each blobber which of its allocations have changed, so that it need not ask about all. Any write to the row of an
 * allocation or a slot flags that row. The end of a round turns the flags into a date on all of the allocation's slots.
 */
public final class AllocationChanges {
    private static final int DATED_AT_ONCE = 2000;

    private final EntityManager entities;

    public AllocationChanges(EntityManager entities) {
        this.entities = entities;
    }

    /** For when its address changes, which is in the rosters that its fellow blobbers keep. */
    public void flagHeldBy(NodeId blobberId) {
        entities.createQuery("update SlotEntity s set s.indexing.changed = true where s.blobberId = ?1")
                .setParameter(1, blobberId.hex())
                .executeUpdate();
    }

    public void date(long round) {
        List<String> flagged = Stream.of(
                        "a.id from AllocationEntity a where a.changed",
                        "s.allocationId from SlotEntity s where s.indexing.changed")
                .flatMap(rows -> entities.createQuery("select " + rows + " = true", String.class)
                        .setMaxResults(DATED_AT_ONCE)
                        .getResultStream())
                .distinct()
                .toList();
        for (String id : flagged) {
            entities.createQuery(
                            "update SlotEntity s set s.indexing.changed = false, s.indexing.changedIn = ?2 where s.allocationId = ?1")
                    .setParameter(1, id)
                    .setParameter(2, round)
                    .executeUpdate();
            entities.createQuery("update AllocationEntity a set a.changed = false where a.id = ?1 and a.changed = true")
                    .setParameter(1, id)
                    .executeUpdate();
        }
    }

    /** Those in which the blobber holds a slot, or was the last to give one up. Empty if they are more than a page. */
    public Optional<List<AllocationId>> after(long round, NodeId blobberId) {
        List<String> changed = Stream.of("s.blobberId", "s.indexing.formerId")
                .flatMap(holder -> entities.createQuery(
                                "select s.allocationId from SlotEntity s where " + holder
                                        + " = ?1 and s.indexing.changedIn > ?2",
                                String.class)
                        .setParameter(1, blobberId.hex())
                        .setParameter(2, round)
                        .setMaxResults(Replies.OBJECTS_PER_PAGE + 1)
                        .getResultStream())
                .toList();
        return changed.size() > Replies.OBJECTS_PER_PAGE
                ? Optional.empty()
                : Optional.of(changed.stream()
                        .distinct()
                        .sorted()
                        .map(AllocationId::new)
                        .toList());
    }
}
