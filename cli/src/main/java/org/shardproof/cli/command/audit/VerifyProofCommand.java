package org.shardproof.cli.command.audit;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.shardproof.cli.output.Output;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.SavedProof;
import org.shardproof.core.proof.Verdict;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify-proof",
        description = "Judge saved challenge answers offline, as a validator would. Prints a line of JSON for each.")
public final class VerifyProofCommand implements Callable<Integer> {
    public record Report(String file, boolean valid, String code, String message) {}

    @Mixin
    private Output output;

    @Parameters(arity = "1..*", paramLabel = "CASE.json", description = "A challenge, its allocation and the answer.")
    private List<Path> files;

    @Override
    public Integer call() {
        boolean allValid = true;
        for (Path file : files) {
            Report report = judge(file);
            output.result(report, List.of(Json.text(report)));
            allValid &= report.valid();
        }
        return allValid ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private Report judge(Path file) {
        try {
            Verdict verdict = Json.parse(file, SavedProof.class).verify();
            return new Report(file.toString(), verdict.passed(), verdict.code().wire(), verdict.message());
        } catch (ShardproofException e) {
            // Not a verdict on the proof: the case could not be judged at all.
            output.progress("shardproof: " + e.getMessage());
            return new Report(file.toString(), false, e.code().wire(), e.getMessage());
        }
    }
}
