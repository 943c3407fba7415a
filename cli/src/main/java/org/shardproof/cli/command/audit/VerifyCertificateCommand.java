package org.shardproof.cli.command.audit;

import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.shardproof.cli.output.Output;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.crypto.PublicKey;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify-certificate",
        description = "Check a saved verdict offline.",
        footer = {"", "Exit status is 0 for a genuine certificate, whatever its result."})
public final class VerifyCertificateCommand implements Runnable {
    @Mixin
    private Output output;

    @Parameters(paramLabel = "FILE", description = "What 'challenge' saved.")
    private Path file;

    @Option(
            names = "--ledger-key",
            required = true,
            paramLabel = "KEY",
            description = "The ledger's public key in hex, as 'ledger key' prints it.")
    private String ledgerKey;

    @Override
    public void run() {
        Certificate certificate = Certificate.read(file);
        certificate.check(new PublicKey(ledgerKey.strip().toLowerCase(Locale.ROOT)));
        VerdictReport report = VerdictReport.of(certificate, file);
        output.result(
                report,
                Stream.concat(Stream.of("The certificate is genuine."), report.lines().stream())
                        .toList());
    }
}
