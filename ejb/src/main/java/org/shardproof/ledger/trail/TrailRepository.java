package org.shardproof.ledger.trail;

import jakarta.persistence.EntityManager;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.TrailDay;

/** Stores daily totals and incidents, and deletes none. */
public final class TrailRepository {
    private final EntityManager entities;

    public TrailRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** It is added if there is none. */
    MonthEntity monthOf(AllocationId allocationId, LocalDate day) {
        String key = MonthEntity.key(allocationId, YearMonth.from(day));
        MonthEntity month = entities.find(MonthEntity.class, key);
        if (month == null) {
            month = new MonthEntity(key);
            entities.persist(month);
        }
        return month;
    }

    List<TrailDay> days(AllocationId allocationId, LocalDate from, LocalDate to) {
        return Stream.iterate(YearMonth.from(from), month -> !month.atDay(1).isAfter(to), month -> month.plusMonths(1))
                .flatMap(month -> Stream.ofNullable(
                                entities.find(MonthEntity.class, MonthEntity.key(allocationId, month)))
                        .flatMap(row -> row.days(month)))
                .filter(day -> !LocalDate.parse(day.date()).isBefore(from)
                        && !LocalDate.parse(day.date()).isAfter(to))
                .toList();
    }

    /** Of all allocations. */
    List<IncidentEntity> lasting() {
        return entities.createQuery("select i from IncidentEntity i where i.ended = 0", IncidentEntity.class)
                .getResultList();
    }

    Optional<IncidentEntity> lastingOn(String slotId) {
        return entities.createQuery(
                        "select i from IncidentEntity i where i.ended = 0 and i.slotId = ?1", IncidentEntity.class)
                .setParameter(1, slotId)
                .getResultStream()
                .findFirst();
    }

    /** Those that lasted into any of the days, oldest first. */
    List<Incident> incidents(AllocationId allocationId, LocalDate from, LocalDate to, int limit) {
        return entities.createQuery(
                        "select i from IncidentEntity i where i.allocationId = ?1 and i.detected <= ?3"
                                + " and (i.ended = 0 or i.ended >= ?2) order by i.detected, i.id",
                        IncidentEntity.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, TrailDay.startOf(from))
                .setParameter(3, TrailDay.endOf(to))
                .setMaxResults(limit)
                .getResultStream()
                .map(IncidentEntity::view)
                .toList();
    }

    void add(IncidentEntity incident) {
        entities.persist(incident);
    }
}
