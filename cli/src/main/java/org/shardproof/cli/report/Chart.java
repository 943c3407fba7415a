package org.shardproof.cli.report;

import static org.shardproof.cli.report.Html.count;
import static org.shardproof.cli.report.Html.format;
import static org.shardproof.cli.report.Html.number;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.trail.TrailDay;

/** The period day by day, as SVG: the lowest margin, the ledger's checks, and marks for failures and for the owner's runs. */
final class Chart {
    private static final double LEFT = 128;
    private static final double WIDTH = 560;
    private static final double MARGIN_TOP = 12;
    private static final double MARGIN_BOTTOM = 84;
    private static final double CHECKS_TOP = 112;
    private static final double CHECKS_BOTTOM = 160;
    private static final double FAILED_ROW = 174;
    private static final double SAMPLED_ROW = 192;
    private static final double READ_ROW = 210;
    private static final double AXIS = 220;
    private static final double WIDEST_BAR = 28;
    private static final int MOST_DATES = 6;
    private static final int MOST_LEVELS = 5;

    private final LedgerRecord ledger;
    private final List<ReportData.Run> runs;
    private final double dayWidth;
    private final StringBuilder svg = new StringBuilder();

    Chart(LedgerRecord ledger, List<ReportData.Run> runs) {
        this.ledger = ledger;
        this.runs = runs;
        this.dayWidth = WIDTH / ledger.length();
    }

    String svg() {
        for (LedgerRecord.Days gap : ledger.notChecked()) {
            box(
                    "gap",
                    left(gap.first()),
                    MARGIN_TOP,
                    Math.max(1, left(gap.last()) + dayWidth - left(gap.first())),
                    FAILED_ROW + 8 - MARGIN_TOP);
        }
        margins();
        checks();
        row("Sampled checks failed", FAILED_ROW);
        marks(FAILED_ROW, "failed", ledger.dates().filter(date -> sum(date, TrailDay.Checks::failed) > 0));
        runs("Owner's samples", SAMPLED_ROW, ReportData.Kind.SAMPLED);
        runs("Owner's full reads", READ_ROW, ReportData.Kind.READ);
        dates();
        return svg.toString();
    }

    private void margins() {
        long top = Math.max(
                ledger.latest().parity(),
                ledger.days().values().stream()
                        .mapToLong(day -> day.lowestMargin().blobbers())
                        .max()
                        .orElse(0));
        LongToDoubleFunction height =
                margin -> MARGIN_BOTTOM - (margin + 1) * (MARGIN_BOTTOM - MARGIN_TOP - 6) / (top + 1);
        label("title", 0, MARGIN_TOP + 10, "Lowest margin");
        label("", 0, MARGIN_TOP + 23, "in blobbers");
        level(height.applyAsDouble(-1), "below 0");
        for (long margin = 0; margin <= top; margin += Limits.ceilDiv(top + 1, MOST_LEVELS)) {
            level(height.applyAsDouble(margin), String.valueOf(margin));
        }
        StringBuilder line = new StringBuilder();
        ledger.days()
                .forEach((date, day) -> line.append(
                                ledger.day(date.minusDays(1)).isPresent() ? "V" : format("M%.1f ", left(date)))
                        .append(format(
                                "%.1fH%.1f",
                                height.applyAsDouble(day.lowestMargin().blobbers()), left(date) + dayWidth)));
        svg.append("<path class=\"margin\" d=\"").append(line).append("\"/>\n");
    }

    private void checks() {
        long most = Math.max(
                1,
                ledger.dates()
                        .mapToLong(date -> sum(date, TrailDay.Checks::passed))
                        .max()
                        .orElse(0));
        label("title", 0, CHECKS_TOP + 22, "Sampled checks");
        label("", 0, CHECKS_TOP + 35, "passed in a day");
        level(CHECKS_TOP, number(most));
        level(CHECKS_BOTTOM, "0");
        double width = dayWidth < 4 ? dayWidth : Math.min(WIDEST_BAR, dayWidth * 0.8);
        StringBuilder bars = new StringBuilder();
        for (LocalDate date : ledger.days().keySet()) {
            double height = (CHECKS_BOTTOM - CHECKS_TOP) * sum(date, TrailDay.Checks::passed) / most;
            bars.append(format(
                    "M%.2f %.0fv-%.1fh%.2fV%.0fz",
                    left(date) + (dayWidth - width) / 2, CHECKS_BOTTOM, height, width, CHECKS_BOTTOM));
        }
        svg.append("<path class=\"passed\" d=\"").append(bars).append("\"/>\n");
    }

    /** A run that checked no shard gets no mark, and one that found damage covers the day's others. */
    private void runs(String title, double row, ReportData.Kind kind) {
        row(title, row);
        marks(row, "run", runDays(kind, ReportData.Tally::passed));
        marks(row, "failed", runDays(kind, ReportData.Tally::failed));
    }

    private void row(String title, double row) {
        label("title", 0, row + 4, title);
        level(row, "");
    }

    private void marks(double row, String kind, Stream<LocalDate> dates) {
        dates.distinct()
                .forEach(date -> svg.append(format(
                        "<circle class=\"%s\" cx=\"%.1f\" cy=\"%.0f\" r=\"3.5\"/>\n",
                        kind, left(date) + dayWidth / 2, row)));
    }

    private void dates() {
        box("axis", LEFT, AXIS, WIDTH, 0.75);
        long steps = Math.min(MOST_DATES, ledger.length()) - 1;
        for (long step = 0; step <= steps; step++) {
            LocalDate date = ledger.from().plusDays(steps == 0 ? 0 : step * (ledger.length() - 1) / steps);
            box("axis", left(date) + dayWidth / 2, AXIS, 0.75, 4);
            label("date", left(date) + dayWidth / 2, AXIS + 16, date.toString());
        }
    }

    private Stream<LocalDate> runDays(ReportData.Kind kind, ToLongFunction<ReportData.Tally> shards) {
        return runs.stream()
                .filter(run -> run.kind() == kind
                        && run.blobbers().stream().mapToLong(shards).sum() > 0)
                .map(run -> TrailDay.of(run.started()));
    }

    private long sum(LocalDate date, ToLongFunction<TrailDay.Checks> count) {
        return ledger.day(date).stream()
                .flatMap(day -> day.checks().stream())
                .mapToLong(count)
                .sum();
    }

    private double left(LocalDate date) {
        return LEFT + ChronoUnit.DAYS.between(ledger.from(), date) * dayWidth;
    }

    private void level(double y, String name) {
        box("grid", LEFT, y, WIDTH, 0.5);
        if (!name.isEmpty()) {
            label("level", LEFT - 6, y + 3.5, name);
        }
    }

    private void box(String kind, double x, double y, double width, double height) {
        svg.append(format(
                "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.2f\" height=\"%.2f\"/>\n",
                kind, x, y, width, height));
    }

    private void label(String kind, double x, double y, String html) {
        svg.append(format("<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>\n", kind, x, y, html));
    }
}
