package org.shardproof.cli.report;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.TrailDay;

/** A report's CSV files. Their bytes are part of its format, so any change needs a new one. */
final class Tables {
    static final String NOT_CHECKED = "not checked";
    static final String NO_DATA = "no data";
    static final String NOT_RECORDED = "not recorded";

    private Tables() {}

    static Csv files(OutputStream out) {
        return new Csv(out, "path,size,sha256,stored,last_sampled,last_read_in_full,damage_last_found");
    }

    static void add(ReportData.File file, Csv csv) {
        String never = file.hasData() ? NOT_CHECKED : NO_DATA;
        csv.row(
                Csv.text(file.path()),
                file.size(),
                file.sha256(),
                time(file.stored(), NOT_RECORDED),
                time(file.lastSampled(), never),
                time(file.lastRead(), never),
                time(file.lastDamaged(), ""));
    }

    static void add(ReportData.Unlisted unlisted, Csv csv) {
        csv.row(Csv.text(unlisted.path()), "", "cannot be listed", NOT_RECORDED, NOT_CHECKED, NOT_CHECKED, "");
    }

    static void ledgerChecks(LedgerRecord ledger, OutputStream out) throws IOException {
        try (Csv csv = new Csv(
                out, "date,blobber,machine,sampled_passed,sampled_failed,lowest_margin,lowest_margin_in_machines")) {
            for (LocalDate date : ledger.dates().toList()) {
                Optional<TrailDay> day = ledger.day(date);
                String margins = day.map(TrailDay::lowestMargin)
                        .map(margin -> margin.blobbers() + "," + margin.machines())
                        .orElse(NOT_CHECKED + "," + NOT_CHECKED);
                List<TrailDay.Checks> checks = day.map(TrailDay::checks).orElse(List.of());
                if (checks.isEmpty()) {
                    csv.row(date, "", "", NOT_CHECKED, NOT_CHECKED, margins);
                }
                checks.forEach(one -> csv.row(
                        date, Csv.text(one.blobber()), Csv.text(one.machine()), one.passed(), one.failed(), margins));
            }
        }
    }

    static void ledgerIncidents(LedgerRecord ledger, OutputStream out) throws IOException {
        try (Csv csv =
                new Csv(out, "detected,kind,slot,blobber,machine,cause,ended,ending,rebuilt_on,objects_not_rebuilt")) {
            for (Incident incident : ledger.incidents()) {
                Incident.Ending ending = incident.ending();
                csv.row(
                        time(incident.detected(), ""),
                        incident.isLoss() ? "loss" : "absence",
                        incident.slot(),
                        Csv.text(incident.blobber()),
                        Csv.text(incident.machine()),
                        incident.cause().wire(),
                        ending == null ? "" : time(incident.ended(), ""),
                        ending == null ? "not ended" : ending.wire(),
                        Csv.text(incident.rebuiltOn()),
                        incident.unrebuilt());
            }
        }
    }

    static void ownerChecks(List<ReportData.Run> runs, OutputStream out) throws IOException {
        try (Csv csv = new Csv(
                out,
                "started,kind,percent,scope,complete,blobber,machine,shards_passed,shards_failed,shards_not_checked")) {
            for (ReportData.Run run : runs) {
                run.blobbers()
                        .forEach(tally -> csv.row(
                                time(run.started(), ""),
                                kind(run),
                                percent(run),
                                Csv.text(run.scope()),
                                run.complete() ? "yes" : "no",
                                Csv.text(tally.blobber()),
                                Csv.text(tally.machine()),
                                tally.passed(),
                                tally.failed(),
                                tally.notChecked()));
            }
        }
    }

    static String kind(ReportData.Run run) {
        return run.kind() == ReportData.Kind.SAMPLED ? "sampled" : "read in full";
    }

    /** Not {@code Double.toString}, whose digits depend on the JDK. */
    static String percent(ReportData.Run run) {
        return new BigDecimal(run.percent())
                .setScale(3, RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static String time(@Nullable Long time, String never) {
        return time == null ? never : Instant.ofEpochSecond(time).toString();
    }
}
