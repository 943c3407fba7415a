package org.shardproof.cli.report;

import static java.util.Objects.requireNonNull;
import static org.shardproof.cli.report.Html.count;
import static org.shardproof.cli.report.Html.format;
import static org.shardproof.cli.report.Html.text;
import static org.shardproof.cli.report.Html.time;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.io.TextFiles;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;

/** A report as one HTML page, which has no script and loads nothing. Its bytes are part of the format, as the tables' are. */
record Page(Report report) {
    String html() {
        LedgerRecord ledger = report.ledger();
        Statement latest = ledger.latest();
        String period = ledger.length() == 1 ? ledger.from().toString() : ledger.from() + " to " + ledger.to();
        LedgerSections fromLedger =
                new LedgerSections(ledger, report.data().about().slots());
        OwnerSections fromOwner = new OwnerSections(report.data(), report.files(), ledger.from());
        Map<String, String> parts = Map.ofEntries(
                Map.entry("period", period),
                Map.entry("days", count(ledger.length(), "day")),
                Map.entry("allocation", text(latest.allocation().hex())),
                Map.entry("short", text(latest.allocation().shortForm())),
                Map.entry("kept", kept(latest)),
                Map.entry("made", time(latest.issued())),
                Map.entry("ownerKey", report.owner().hex()),
                Map.entry("ledgerKey", text(report.data().about().ledgerKey())),
                Map.entry("ledgerFindings", fromLedger.findings()),
                Map.entry("ownerFindings", fromOwner.findings()),
                Map.entry("chart", new Chart(ledger, report.data().runs()).svg()),
                Map.entry("ledgerSections", fromLedger.html()),
                Map.entry("ownerSections", fromOwner.html()),
                Map.entry("files", fromOwner.files()));
        return Pattern.compile("\\{\\{(\\w+)}}")
                .matcher(template())
                .replaceAll(field -> Matcher.quoteReplacement(requireNonNull(parts.get(field.group(1)))))
                .replaceAll("\n+", "\n");
    }

    private String kept(Statement latest) {
        ReportData.About about = report.data().about();
        return format(
                "%s, since %s. Any %d of its %d shards give a file back.",
                about.encrypted() ? "Encrypted" : "Not encrypted",
                TrailDay.of(about.created()),
                latest.data(),
                latest.data() + latest.parity());
    }

    /** A checkout may have given it other line endings. */
    private static String template() {
        try (InputStream in = requireNonNull(Page.class.getResourceAsStream("page.html"))) {
            return TextFiles.read(in, "page.html").replace("\r", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
