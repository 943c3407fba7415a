package org.shardproof.node.version;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** An allocation's recorded versions, within one database transaction. */
public final class VersionLog {
    private static final int PAGE_VERSIONS = 100;
    private static final int PAGE_CHARS = 2 << 20;

    /** A version without its body. */
    public record Head(Long number, Long dated, Integer chars) {}

    private final EntityManager entities;
    private final AllocationId allocationId;

    public VersionLog(EntityManager entities, AllocationId allocationId) {
        this.entities = entities;
        this.allocationId = allocationId;
    }

    /** Of every allocation. */
    public static void forgetAllBefore(EntityManager entities, long date) {
        entities.createQuery("delete from VersionEntity v where v.dated < ?1")
                .setParameter(1, date)
                .executeUpdate();
    }

    /** The row is let go of at once, since it can be megabytes. */
    public void append(RecordedVersion version) {
        VersionEntity row = new VersionEntity(version);
        entities.persist(row);
        entities.flush();
        entities.detach(row);
    }

    public Optional<Head> latest() {
        return heads(-1, "v.allocationId desc, v.number desc", 1).stream().findFirst();
    }

    /** Oldest first: at least one if there is any, and otherwise as many as make a small message. */
    public List<RecordedVersion> after(long number) {
        List<RecordedVersion> page = new ArrayList<>();
        long chars = 0;
        for (Head head : heads(number, "v.allocationId, v.number", PAGE_VERSIONS)) {
            chars += head.chars();
            if (chars > PAGE_CHARS && !page.isEmpty()) {
                break;
            }
            page.add(get(head));
        }
        return page;
    }

    public RecordedVersion get(Head head) {
        return Json.parse(
                entities.createQuery("select v.body from VersionEntity v where v.id = ?1", String.class)
                        .setParameter(1, Hashes.join(allocationId, head.number()))
                        .getSingleResult(),
                RecordedVersion.class);
    }

    public void forgetBefore(long date) {
        entities.createQuery("delete from VersionEntity v where v.allocationId = ?1 and v.dated < ?2")
                .setParameter(1, allocationId.hex())
                .setParameter(2, date)
                .executeUpdate();
    }

    public void clear() {
        forgetBefore(Long.MAX_VALUE);
    }

    private List<Head> heads(long after, String order, int limit) {
        return entities.createQuery(
                        "select new " + Head.class.getName() + "(v.number, v.dated, v.chars) from VersionEntity v"
                                + " where v.allocationId = ?1 and v.number > ?2 order by " + order,
                        Head.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, after)
                .setMaxResults(limit)
                .getResultList();
    }
}
