package org.shardproof.cli.command.audit;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.report.LedgerRecord;
import org.shardproof.cli.report.Report;
import org.shardproof.cli.report.ReportData;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.trail.Margin;
import org.shardproof.core.ledger.trail.TrailDay;

/** A fixity report, as the commands print it. {@code failed} has the paths that could not be listed. */
record ReportSummary(
        String directory,
        AllocationId allocation,
        String from,
        String to,
        long made,
        String ownerKey,
        String ledgerKey,
        long files,
        long bytes,
        long notChecked,
        long damageFound,
        long sampledPassed,
        long sampledFailed,
        long daysNotChecked,
        long losses,
        long notRepaired,
        @Nullable Margin lowestMargin,
        List<ReportData.Unlisted> failed) {
    static ReportSummary of(Report report, Path folder) {
        LedgerRecord ledger = report.ledger();
        return new ReportSummary(
                folder.toString(),
                ledger.latest().allocation(),
                ledger.from().toString(),
                ledger.to().toString(),
                ledger.latest().issued(),
                report.owner().hex(),
                report.data().about().ledgerKey(),
                report.files().files(),
                report.files().bytes(),
                report.files().notChecked(),
                report.files().suspects(),
                ledger.total(TrailDay.Checks::passed),
                ledger.total(TrailDay.Checks::failed),
                ledger.length() - ledger.daysChecked(),
                ledger.losses().size(),
                ledger.notRepaired(),
                ledger.lowestMargin().orElse(null),
                report.data().unlisted());
    }

    List<String> lines() {
        return List.of(
                "Allocation:   " + allocation,
                "Period:       " + from + " to " + to + " in UTC; made at " + Formats.utc(made),
                "Ledger says:  " + Formats.count(sampledPassed, "sampled check") + " passed, " + sampledFailed
                        + " failed; " + Formats.count(daysNotChecked, "day") + " not checked",
                "              losses: " + losses + ", not fully repaired: " + notRepaired + "; lowest margin: "
                        + margin(),
                "Owner says:   " + Formats.count(files, "file") + " of " + Formats.bytes(bytes) + "; " + notChecked
                        + " not checked, " + damageFound + " with damage found"
                        + (failed.isEmpty()
                                ? ""
                                : "; " + Formats.count(failed.size(), "path") + " could not be listed"));
    }

    private String margin() {
        if (lowestMargin == null) {
            return "not checked";
        }
        return lowestMargin.blobbers() < 0
                ? "below 0"
                : Formats.count(lowestMargin.blobbers(), "blobber") + ", "
                        + Formats.count(lowestMargin.machines(), "machine");
    }
}
