package org.shardproof.ledger.trail;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.TrailDay;
import org.shardproof.ledger.registry.NodeEntity;

/** An allocation's daily totals for one month. They are kept for good, so a day is stored as a few numbers without names. */
@Entity
@Table(name = "trail_month")
public class MonthEntity {
    record Totals(List<Holder> holders, List<Day> days) {}

    record Holder(String blobber, String machine) {}

    /** The counts are in the order of the month's holders, and may end early. */
    @JsonFormat(shape = JsonFormat.Shape.ARRAY)
    @JsonPropertyOrder({"number", "blobbers", "machines", "passed", "failed"})
    record Day(int number, long blobbers, long machines, List<Long> passed, List<Long> failed) {
        static Day of(LocalDate date, Margin margin) {
            return new Day(date.getDayOfMonth(), margin.blobbers(), margin.machines(), List.of(), List.of());
        }

        Day loweredTo(Margin margin) {
            return new Day(
                    number,
                    Math.min(blobbers, margin.blobbers()),
                    Math.min(machines, margin.machines()),
                    passed,
                    failed);
        }

        Day counting(int holder, boolean pass) {
            return pass
                    ? new Day(number, blobbers, machines, plusOne(passed, holder), failed)
                    : new Day(number, blobbers, machines, passed, plusOne(failed, holder));
        }

        private static List<Long> plusOne(List<Long> counts, int holder) {
            return IntStream.range(0, Math.max(counts.size(), holder + 1))
                    .mapToObj(at -> countAt(counts, at) + (at == holder ? 1 : 0))
                    .toList();
        }
    }

    @Id
    private String id;

    @Column(name = "totals_json")
    private String body = "{}";

    protected MonthEntity() {}

    MonthEntity(String id) {
        this.id = id;
    }

    static String key(AllocationId allocationId, YearMonth month) {
        return Hashes.join(allocationId, month);
    }

    /** The margin is asked for only if the day has none yet. */
    void count(LocalDate date, NodeEntity blobber, boolean passed, Supplier<Margin> margin) {
        Totals totals = Json.parse(body, Totals.class);
        Holder holder = new Holder(blobber.name(), blobber.failureDomain());
        List<Holder> holders = Stream.concat(totals.holders().stream(), Stream.of(holder))
                .distinct()
                .toList();
        Day day = find(totals, date).orElseGet(() -> Day.of(date, margin.get()));
        store(holders, totals.days(), day.counting(holders.indexOf(holder), passed));
    }

    void lower(LocalDate date, Margin margin) {
        Totals totals = Json.parse(body, Totals.class);
        store(
                totals.holders(),
                totals.days(),
                find(totals, date).orElse(Day.of(date, margin)).loweredTo(margin));
    }

    Stream<TrailDay> days(YearMonth month) {
        Totals totals = Json.parse(body, Totals.class);
        return totals.days().stream()
                .map(day -> new TrailDay(
                        month.atDay(day.number()).toString(),
                        new Margin(day.blobbers(), day.machines()),
                        checks(totals.holders(), day)));
    }

    private static List<TrailDay.Checks> checks(List<Holder> holders, Day day) {
        return IntStream.range(0, holders.size())
                .mapToObj(at -> new TrailDay.Checks(
                        holders.get(at).blobber(),
                        holders.get(at).machine(),
                        countAt(day.passed(), at),
                        countAt(day.failed(), at)))
                .filter(checks -> checks.passed() + checks.failed() > 0)
                .toList();
    }

    private static long countAt(List<Long> counts, int holder) {
        return holder < counts.size() ? counts.get(holder) : 0;
    }

    private static Optional<Day> find(Totals totals, LocalDate date) {
        return totals.days().stream()
                .filter(day -> day.number() == date.getDayOfMonth())
                .findFirst();
    }

    private void store(List<Holder> holders, List<Day> before, Day changed) {
        List<Day> days = new ArrayList<>(before);
        days.removeIf(day -> day.number() == changed.number());
        days.add(changed);
        days.sort(Comparator.comparingInt(Day::number));
        body = Json.text(new Totals(holders, days));
    }
}
