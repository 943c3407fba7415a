package org.shardproof.cli.report;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;

/** What a report says, once the ledger's signatures in it are checked. */
public record Report(PublicKey owner, ReportData data, LedgerRecord ledger, FileTotals files) {
    static final String DATA = "report.json";
    public static final String PAGE = "report.html";
    static final String FILES = "files.csv";
    static final String LEDGER_CHECKS = "ledger-checks.csv";
    static final String LEDGER_INCIDENTS = "ledger-incidents.csv";
    static final String OWNER_CHECKS = "owner-checks.csv";

    /** All but the manifest, in its order. */
    static final List<String> NAMES = List.of(DATA, PAGE, FILES, LEDGER_CHECKS, LEDGER_INCIDENTS, OWNER_CHECKS);

    /** Takes the files that are made from the data. */
    interface Target {
        OutputStream open(String name) throws IOException;
    }

    /** Reads a folder's data, and makes the page and the tables from it. The same data always gives the same bytes. */
    static Report render(Path folder, PublicKey owner, Target target) throws IOException {
        FileTotals totals = new FileTotals();
        ReportData data;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(folder.resolve(DATA)));
                Csv csv = Tables.files(target.open(FILES))) {
            data = ReportData.read(in, file -> {
                totals.add(file);
                Tables.add(file, csv);
            });
            data.unlisted().forEach(path -> Tables.add(path, csv));
        }
        LedgerRecord ledger =
                LedgerRecord.of(data.ledger(), new PublicKey(data.about().ledgerKey()));
        ShardproofException.require(
                ledger.latest().owner().equals(owner.id()),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger says that the allocation is another wallet's");
        Report report = new Report(owner, data, ledger, totals);
        Tables.ledgerChecks(ledger, target.open(LEDGER_CHECKS));
        Tables.ledgerIncidents(ledger, target.open(LEDGER_INCIDENTS));
        Tables.ownerChecks(data.runs(), target.open(OWNER_CHECKS));
        try (OutputStream out = target.open(PAGE)) {
            out.write(new Page(report).html().getBytes(StandardCharsets.UTF_8));
        }
        return report;
    }
}
