package org.shardproof.cli.report;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;

/** The ledger's statements as one, which has the period of the report. {@code latest} is the last of them. */
public record LedgerRecord(
        Statement latest, LocalDate from, LocalDate to, Map<LocalDate, TrailDay> days, List<Incident> incidents) {
    /** Both days are included. */
    record Days(LocalDate first, LocalDate last) {}

    /** Refuses statements that the ledger did not sign, or between which a day is left out. */
    static LedgerRecord of(List<SignedStatement> signed, PublicKey ledger) {
        List<Statement> statements =
                signed.stream().map(one -> one.open(ledger)).toList();
        ShardproofException.require(!statements.isEmpty(), ErrorCode.CORRUPT_DATA, "it has no statement of the ledger");
        Statement latest = statements.get(statements.size() - 1);
        LocalDate from = LocalDate.parse(statements.get(0).from());
        LocalDate next = from;
        Map<LocalDate, TrailDay> days = new TreeMap<>();
        Map<List<Object>, Incident> incidents = new LinkedHashMap<>();
        for (Statement statement : statements) {
            ShardproofException.require(
                    statement.allocation().equals(latest.allocation())
                            && LocalDate.parse(statement.from()).equals(next),
                    ErrorCode.CORRUPT_DATA,
                    "the ledger's statements leave out a time before " + statement.from());
            // One that was issued during its last day has only a part of that.
            LocalDate last = LocalDate.parse(statement.to());
            next = statement.issued() > TrailDay.endOf(last) ? last.plusDays(1) : LocalDate.MIN;
            statement.days().forEach(day -> days.put(LocalDate.parse(day.date()), day));
            // One that lasted is in several statements. Two may begin in the same second.
            Map<List<Object>, Integer> alike = new HashMap<>();
            for (Incident incident : statement.incidents()) {
                List<Object> key = List.of(incident.slot(), incident.detected(), incident.cause());
                incidents.put(List.of(key, alike.merge(key, 1, Integer::sum)), incident);
            }
        }
        return new LedgerRecord(latest, from, LocalDate.parse(latest.to()), days, List.copyOf(incidents.values()));
    }

    public long length() {
        return ChronoUnit.DAYS.between(from, to) + 1;
    }

    public long total(ToLongFunction<TrailDay.Checks> count) {
        return checks().mapToLong(count).sum();
    }

    public long daysChecked() {
        return dates().filter(this::wasChecked).count();
    }

    public List<Incident> losses() {
        return incidents.stream().filter(Incident::isLoss).toList();
    }

    /** The losses that were not rebuilt, or only with something left out. */
    public long notRepaired() {
        return losses().stream()
                .filter(loss -> loss.ending() != Incident.Ending.REBUILT || loss.unrebuilt() > 0)
                .count();
    }

    /** Empty if the ledger saw nothing. */
    public Optional<Margin> lowestMargin() {
        return days.values().stream().map(TrailDay::lowestMargin).reduce(Margin::min);
    }

    Stream<TrailDay.Checks> checks() {
        return days.values().stream().flatMap(day -> day.checks().stream());
    }

    Stream<LocalDate> dates() {
        return from.datesUntil(to.plusDays(1));
    }

    Optional<TrailDay> day(LocalDate date) {
        return Optional.ofNullable(days.get(date));
    }

    List<Days> notChecked() {
        List<Days> gaps = new ArrayList<>();
        dates().filter(date -> !wasChecked(date)).forEach(date -> {
            boolean goesOn = !date.equals(from) && !wasChecked(date.minusDays(1));
            gaps.add(new Days(goesOn ? gaps.remove(gaps.size() - 1).first() : date, date));
        });
        return gaps;
    }

    private boolean wasChecked(LocalDate date) {
        return day(date).filter(day -> !day.checks().isEmpty()).isPresent();
    }
}
