package org.shardproof.cli.command.audit;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.report.Report;
import org.shardproof.cli.report.ReportChecker;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify-report",
        description = "Check a fixity report offline, and say whose keys signed it.",
        footer = {
            "",
            "It needs no network, home or wallet. Exit status is 0 for an unaltered report, whatever that says."
        })
public final class VerifyReportCommand implements Runnable {
    record Verified(@JsonUnwrapped ReportSummary report, boolean ownerPinned, boolean ledgerPinned) {}

    @Mixin
    private Output output;

    @Parameters(paramLabel = "DIR", description = "What 'report' wrote.")
    private Path folder;

    @Option(
            names = "--owner-key",
            paramLabel = "KEY",
            description = "Refuse it unless this key signed it, as the owner's 'wallet show' prints it.")
    private @Nullable String ownerKey;

    @Option(
            names = "--ledger-key",
            paramLabel = "KEY",
            description = "Refuse it unless this key signed the ledger's part, as 'ledger key' prints it.")
    private @Nullable String ledgerKey;

    @Override
    public void run() {
        Report report = ReportChecker.check(folder);
        ReportSummary summary = ReportSummary.of(report, folder);
        List<String> lines = new ArrayList<>(List.of(
                "The report is as these keys signed it.",
                "Owner's key:  " + pinned("owner", report.owner(), ownerKey),
                "Ledger's key: " + pinned("ledger", new PublicKey(summary.ledgerKey()), ledgerKey)));
        lines.addAll(summary.lines());
        if (ownerKey == null || ledgerKey == null) {
            lines.add(
                    "Anybody can make keys. To know whose these are, get the owner's from the owner ('shardproof wallet show') and the");
            lines.add(
                    "ledger's from its operator ('shardproof ledger key'), and pin them with --owner-key and --ledger-key.");
        }
        output.result(new Verified(summary, ownerKey != null, ledgerKey != null), lines);
    }

    /** A wallet's id is the hash of its key, and is easily taken for it, so it does as well. */
    private static String pinned(String whose, PublicKey signer, @Nullable String typed) {
        if (typed == null) {
            return signer.hex() + " (not pinned)";
        }
        PublicKey given =
                new PublicKey(typed.replaceAll("[\\s\\p{Z}\\p{Cf}]", "").toLowerCase(Locale.ROOT));
        ShardproofException.require(
                given.equals(signer) || given.hex().equals(signer.id()),
                ErrorCode.INVALID_SIGNATURE,
                "the report is refused: the " + whose + "'s key in it is " + signer.hex()
                        + ", not the one given with --" + whose + "-key");
        return signer.hex() + " (pinned)";
    }
}
