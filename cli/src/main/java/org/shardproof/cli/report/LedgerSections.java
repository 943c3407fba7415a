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

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.TrailDay;

/** The parts of the page that the ledger's statements say. {@code holders} adds the blobbers that it never checked. */
record LedgerSections(LedgerRecord ledger, List<ReportData.Holder> holders) {
    private static final String WHOSE = "signed by the ledger";
    private static final int ABSENCES_SHOWN = 100;
    private static final int GAPS_SHOWN = 100;

    String findings() {
        boolean checked = ledger.daysChecked() > 0;
        String notChecked = unknown(Tables.NOT_CHECKED);
        List<Incident> losses = ledger.losses();
        return Html.figures(
                "Sampled checks passed", checked ? number(ledger.total(TrailDay.Checks::passed)) : notChecked,
                "Sampled checks failed", checked ? alarming(ledger.total(TrailDay.Checks::failed)) : notChecked,
                "Days not checked", alarming(ledger.length() - ledger.daysChecked()) + " of " + number(ledger.length()),
                "Losses of shards found", checked || !losses.isEmpty() ? number(losses.size()) : notChecked,
                "Losses not fully repaired", checked || !losses.isEmpty() ? alarming(ledger.notRepaired()) : notChecked,
                "Lowest margin",
                        ledger.lowestMargin().map(LedgerSections::margin).orElse(notChecked));
    }

    String html() {
        return machines() + losses() + absences();
    }

    private static String margin(Margin margin) {
        if (margin.blobbers() < 0) {
            return bad("below 0");
        }
        String text = count(margin.blobbers(), "blobber") + ", " + count(margin.machines(), "machine");
        return margin.blobbers() == 0 ? bad(text) : text;
    }

    private String machines() {
        Map<Place, List<TrailDay.Checks>> places = new TreeMap<>(Place.ORDER);
        holders.forEach(holder -> places.put(new Place(holder.machine(), holder.blobber()), new ArrayList<>()));
        ledger.checks()
                .forEach(checks -> places.computeIfAbsent(
                                new Place(checks.machine(), checks.blobber()), any -> new ArrayList<>())
                        .add(checks));
        List<LedgerRecord.Days> gaps = ledger.notChecked();
        return heading("Sampled checks of each machine", WHOSE)
                + table(
                        "",
                        "Machine|Blobber|#Passed|#Failed|#Days checked",
                        places.entrySet().stream().map(place -> row(place.getKey(), place.getValue())))
                + paragraph(
                        gaps.isEmpty()
                                ? "The ledger made checks on every day of the period."
                                : "<b>Not checked:</b> "
                                        + gaps.stream()
                                                .limit(GAPS_SHOWN)
                                                .map(LedgerSections::days)
                                                .collect(Collectors.joining(", "))
                                        + (gaps.size() > GAPS_SHOWN
                                                ? ", and more, which " + Report.LEDGER_CHECKS + " has"
                                                : "")
                                        + ". The ledger has no check on record for those days.");
    }

    private static List<String> row(Place place, List<TrailDay.Checks> days) {
        return List.of(
                text(place.machine()),
                text(place.blobber()),
                days.isEmpty()
                        ? unknown(Tables.NOT_CHECKED)
                        : number(
                                days.stream().mapToLong(TrailDay.Checks::passed).sum()),
                days.isEmpty()
                        ? unknown(Tables.NOT_CHECKED)
                        : alarming(
                                days.stream().mapToLong(TrailDay.Checks::failed).sum()),
                number(days.size()));
    }

    private static String days(LedgerRecord.Days days) {
        return "<time>" + days.first() + "</time>"
                + (days.first().equals(days.last()) ? "" : " to <time>" + days.last() + "</time>");
    }

    private String losses() {
        return heading("Losses and their repair", WHOSE)
                + (ledger.losses().isEmpty()
                        ? paragraph("The ledger recorded no loss in the period"
                                + (ledger.daysChecked() == 0 ? ", but made no check either." : "."))
                        : table(
                                "incidents",
                                "Detected|Where|How it was detected|Repaired|Outcome",
                                ledger.losses().stream().map(LedgerSections::row)));
    }

    private String absences() {
        List<Incident> all = ledger.incidents().stream()
                .filter(incident -> !incident.isLoss())
                .toList();
        if (all.isEmpty()) {
            return "";
        }
        return heading("Absences", WHOSE)
                + paragraph(
                        "A blobber that is offline, or has missed a write, lowers the margin although it is not known to have lost anything."
                                + (all.size() > ABSENCES_SHOWN
                                        ? format(
                                                " These are the last %d of %,d; %s has all.",
                                                ABSENCES_SHOWN, all.size(), Report.LEDGER_INCIDENTS)
                                        : ""))
                + table(
                        "incidents",
                        "From|Where|What happened|Until|Outcome",
                        all.stream()
                                .skip(Math.max(0, all.size() - ABSENCES_SHOWN))
                                .map(LedgerSections::row));
    }

    private static List<String> row(Incident incident) {
        return List.of(
                time(incident.detected()),
                text(incident.blobber()) + ", " + (incident.slot() < 0 ? "the primary" : "slot " + incident.slot())
                        + "<br><small>" + text(incident.machine()) + "</small>",
                cause(incident.cause()),
                incident.ending() == null
                        ? bad("not yet")
                        : time(incident.ended()) + "<br><small>after " + period(incident.ended() - incident.detected())
                                + "</small>",
                outcome(incident));
    }

    private static String cause(Incident.Cause cause) {
        return switch (cause) {
            case FAILED_CHALLENGE -> "It failed a proof challenge";
            case UNANSWERED_CHALLENGES -> "It left proof challenges unanswered";
            case UNAVAILABLE_PIECE -> "It did not serve a piece to the validators";
            case FAILED_SAMPLE -> "It failed a sample";
            case REPORTED_BY_READER -> "A read or a check met bad blocks, and the ledger confirmed it";
            case REPORTED_BY_BLOBBER -> "The blobber reported it, after its scrub or a check by the owner";
            case MISSING_OBJECTS -> "A rebuild left stored objects out";
            case OFFLINE -> "It was offline";
            case MISSED_WRITE -> "It missed a write";
        };
    }

    private static String outcome(Incident incident) {
        Incident.Ending ending = incident.ending();
        String unrebuilt = incident.unrebuilt() == 0
                ? ""
                : "<br>"
                        + bad(count(incident.unrebuilt(), "stored object") + " could not be rebuilt"
                                + (ending == Incident.Ending.REBUILT
                                        ? " at first. The ledger cannot tell whether that data was later recovered or deleted"
                                        : ""));
        if (ending == null) {
            return "Still open" + unrebuilt;
        }
        return switch (ending) {
                    case REBUILT -> "Rebuilt on " + text(incident.rebuiltOn());
                    case RETURNED -> "Back, with all writes";
                    case FOUND_DAMAGED -> "Found damaged; see the losses";
                    case ALLOCATION_ENDED -> "The allocation ended first";
                }
                + unrebuilt;
    }

    private static String period(long seconds) {
        if (seconds < 120) {
            return count(seconds, "second");
        } else if (seconds < 2 * 3600) {
            return count(seconds / 60, "minute");
        }
        return seconds < 2 * TrailDay.SECONDS
                ? count(seconds / 3600, "hour")
                : count(seconds / TrailDay.SECONDS, "day");
    }
}
