package org.shardproof.cli.report;

import static org.shardproof.cli.report.Html.alarming;
import static org.shardproof.cli.report.Html.bad;
import static org.shardproof.cli.report.Html.count;
import static org.shardproof.cli.report.Html.format;
import static org.shardproof.cli.report.Html.heading;
import static org.shardproof.cli.report.Html.number;
import static org.shardproof.cli.report.Html.paragraph;
import static org.shardproof.cli.report.Html.table;
import static org.shardproof.cli.report.Html.text;
import static org.shardproof.cli.report.Html.time;
import static org.shardproof.cli.report.Html.unknown;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Formats;

/** The parts of the page that only the owner vouches for. {@code from} is the period's first day. */
record OwnerSections(ReportData data, FileTotals totals, LocalDate from) {
    private static final String WHOSE = "signed by the owner";
    private static final int RUNS_SHOWN = 100;

    String findings() {
        String ofAll = " of " + number(totals.withData());
        return Html.figures(
                "Files",
                number(totals.files()) + " (" + Formats.bytes(totals.bytes()) + ")"
                        + (data.unlisted().isEmpty() ? "" : ", " + bad("incomplete")),
                "Runs of <code>verify</code>",
                number(data.runs().size()),
                "Sampled since " + from,
                number(totals.sampledSince(from)) + ofAll,
                "Read in full since " + from,
                number(totals.readSince(from)) + ofAll,
                "Files not checked",
                alarming(totals.notChecked()),
                "Damage found, not read in full since",
                alarming(totals.suspects()));
    }

    String html() {
        List<ReportData.Run> runs = data.runs();
        String heading = heading("The owner's own checks", WHOSE);
        if (runs.isEmpty()) {
            return heading
                    + paragraph(
                            "<b>Not checked.</b> The owner has no run of <code>verify</code> on record for the period.")
                    + suspects();
        }
        return heading
                + table(
                        "",
                        "Machine|Blobber|#Shards sampled|#Failed|#Shards read in full|#Failed|#Not checked",
                        machines())
                + (runs.size() > RUNS_SHOWN
                        ? paragraph(format(
                                "These are the last %d of %,d runs; %s has all.",
                                RUNS_SHOWN, runs.size(), Report.OWNER_CHECKS))
                        : "")
                + table(
                        "",
                        "Run|Kind|Of|#Shards passed|#Failed|#Not checked",
                        runs.stream()
                                .skip(Math.max(0, runs.size() - RUNS_SHOWN))
                                .map(OwnerSections::row))
                + suspects();
    }

    String files() {
        String unlisted = data.unlisted().isEmpty()
                ? ""
                : paragraph(bad("This list is incomplete.")
                                + " These paths could not be read, so their files are not listed and not checked.")
                        + table(
                                "",
                                "Path|Why",
                                data.unlisted().stream()
                                        .limit(FileTotals.SHOWN)
                                        .map(path -> List.of(path(path.path()), text(path.reason()))));
        return heading("Files", WHOSE)
                + paragraph((totals.files() == 0
                                ? "No files are stored."
                                : "The files that were stored when this report was made, with their latest checks up to then.")
                        + (totals.files() > FileTotals.SHOWN
                                ? format(
                                        " <b>These are the first %,d of %,d; %s has all.</b>",
                                        FileTotals.SHOWN, totals.files(), Report.FILES)
                                : ""))
                + unlisted
                + (totals.files() == 0 ? "" : fileTable(totals.shown()));
    }

    private String suspects() {
        return totals.suspects() == 0
                ? ""
                : heading("Files in which damage was found", WHOSE)
                        + paragraph(
                                "A shard of each failed a check, and the file has not been read in full since. A file stays readable while the margin is 0 or more.")
                        + fileTable(totals.shownSuspects());
    }

    private Stream<List<String>> machines() {
        Map<Place, Map<ReportData.Kind, List<ReportData.Tally>>> places = new TreeMap<>(Place.ORDER);
        for (ReportData.Run run : data.runs()) {
            run.blobbers()
                    .forEach(tally -> places.computeIfAbsent(
                                    new Place(tally.machine(), tally.blobber()),
                                    any -> new EnumMap<>(ReportData.Kind.class))
                            .computeIfAbsent(run.kind(), any -> new ArrayList<>())
                            .add(tally));
        }
        return places.entrySet().stream().map(place -> {
            List<String> cells = new ArrayList<>(
                    List.of(text(place.getKey().machine()), text(place.getKey().blobber())));
            long notChecked = 0;
            for (ReportData.Kind kind : ReportData.Kind.values()) {
                List<ReportData.Tally> tallies = place.getValue().getOrDefault(kind, List.of());
                long failed = sum(tallies, ReportData.Tally::failed);
                long checked = sum(tallies, ReportData.Tally::passed) + failed;
                cells.addAll(
                        checked == 0
                                ? List.of(unknown(Tables.NOT_CHECKED), "")
                                : List.of(number(checked), alarming(failed)));
                notChecked += sum(tallies, ReportData.Tally::notChecked);
            }
            cells.add(alarming(notChecked));
            return cells;
        });
    }

    private static List<String> row(ReportData.Run run) {
        return List.of(
                time(run.started()),
                Tables.kind(run) + (run.complete() ? "" : ", " + bad("not finished")),
                (run.percent() < 100 ? Tables.percent(run) + "% of " : "")
                        + (run.scope().isEmpty() ? "all that is stored" : path(run.scope())),
                number(sum(run.blobbers(), ReportData.Tally::passed)),
                alarming(sum(run.blobbers(), ReportData.Tally::failed)),
                alarming(sum(run.blobbers(), ReportData.Tally::notChecked)));
    }

    private static String fileTable(List<ReportData.File> files) {
        return table(
                "files",
                "Path and SHA-256|#Bytes|Stored|Last sampled|Last read in full",
                files.stream().map(file -> {
                    String never = file.hasData() ? Tables.NOT_CHECKED : Tables.NO_DATA;
                    return List.of(
                            path(file.path()) + "<code>" + file.sha256() + "</code>"
                                    + (file.isSuspect() ? bad("Damage found " + timeOr(file.lastDamaged(), "")) : ""),
                            number(file.size()),
                            timeOr(file.stored(), Tables.NOT_RECORDED),
                            timeOr(file.lastSampled(), never),
                            timeOr(file.lastRead(), never));
                }));
    }

    private static String path(String path) {
        return "<bdi>" + text(path) + "</bdi>";
    }

    private static String timeOr(@Nullable Long time, String never) {
        return time == null ? unknown(never) : time(time);
    }

    private static long sum(List<ReportData.Tally> tallies, ToLongFunction<ReportData.Tally> count) {
        return tallies.stream().mapToLong(count).sum();
    }
}
