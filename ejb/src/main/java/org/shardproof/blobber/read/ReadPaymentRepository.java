package org.shardproof.blobber.read;

import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.node.database.Database;

/** Each reader's latest read marker, and the blocks that it has bought and not yet read. Each call is one transaction. */
public final class ReadPaymentRepository {
    /** {@code previous} is the reader's latest marker before this one, and {@code paid} its counter, or 0. */
    record Purchase(boolean accepted, @Nullable ReadMarker previous, long paid) {}

    private final Database database;

    public ReadPaymentRepository(Database database) {
        this.database = database;
    }

    boolean isFull() {
        return database.isFull();
    }

    Optional<ReadMarker> latestMarker(String key) {
        return database.read(entities -> latestMarker(entities, key));
    }

    /** Stores the marker and credits its blocks, unless its counter has not grown by that many. */
    Purchase buy(ReadMarker marker, String creditId, Instant now) {
        return database.write(entities -> {
            ReadTotalEntity total = new ReadTotalEntity(marker);
            Optional<ReadMarker> previous = latestMarker(entities, total.id());
            long paid = previous.map(ReadMarker::counter).orElse(0L);
            boolean accepted = marker.counter() - paid >= marker.sessionRc();
            if (accepted) {
                entities.merge(total);
                entities.merge(
                        new ReadCreditEntity(creditId, blocksLeft(entities, creditId) + marker.sessionRc(), now));
            }
            return new Purchase(accepted, previous.orElse(null), paid);
        });
    }

    /** Throws {@code NOT_ENOUGH_TOKENS}, and changes nothing, if fewer blocks are left. */
    void spend(String creditId, long blocks, Instant now) {
        database.update(entities -> {
            long left = blocksLeft(entities, creditId);
            ShardproofException.require(
                    left >= blocks,
                    ErrorCode.NOT_ENOUGH_TOKENS,
                    "the connection has bought " + left + " of these " + blocks + " blocks; send a read marker");
            if (left == blocks) {
                entities.remove(entities.find(ReadCreditEntity.class, creditId));
            } else {
                entities.merge(new ReadCreditEntity(creditId, left - blocks, now));
            }
        });
    }

    List<ReadTotalEntity> unredeemed(int limit) {
        return database.read(entities -> entities.createQuery(
                        "select t from ReadTotalEntity t where t.redeemed = false order by t.id", ReadTotalEntity.class)
                .setMaxResults(limit)
                .getResultList());
    }

    void markRedeemed(String key, long counter) {
        database.update(entities -> entities.find(ReadTotalEntity.class, key).redeemedUpTo(counter));
    }

    /** Every reader's counter for the allocation starts again. */
    public void forgetTotals(AllocationId allocationId) {
        database.update(entities -> entities.createQuery("delete from ReadTotalEntity t where t.body like ?1")
                .setParameter(1, "%" + allocationId.hex() + "%")
                .executeUpdate());
    }

    /** Counts first, because every write syncs the database, even one that changes nothing. */
    void deleteCreditsBefore(long cutoffMillis) {
        String old = " from ReadCreditEntity c where c.changedAt < ?1";
        long count = database.read(entities -> entities.createQuery("select count(c)" + old, Long.class)
                .setParameter(1, cutoffMillis)
                .getSingleResult());
        if (count > 0) {
            database.update(entities -> entities.createQuery("delete" + old)
                    .setParameter(1, cutoffMillis)
                    .executeUpdate());
        }
    }

    private static Optional<ReadMarker> latestMarker(EntityManager entities, String key) {
        return Optional.ofNullable(entities.find(ReadTotalEntity.class, key)).map(ReadTotalEntity::marker);
    }

    private static long blocksLeft(EntityManager entities, String creditId) {
        ReadCreditEntity row = entities.find(ReadCreditEntity.class, creditId);
        return row == null ? 0 : row.blocks();
    }
}
