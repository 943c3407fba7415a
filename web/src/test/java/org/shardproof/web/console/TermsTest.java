package org.shardproof.web.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Verdict;

class TermsTest {
    @Test
    void theConsoleHasWordsForEveryCode() throws IOException {
        String terms;
        try (InputStream in = PageResource.class.getResourceAsStream("/pages/console/assets/terms.js")) {
            terms = new String(in.readAllBytes(), UTF_8);
        }
        Map<String, Enum<?>[]> codes = Map.of(
                "repairReason", RepairOrder.Reason.values(),
                "finding", Finding.values(),
                "scrubProblem", ScrubReport.Problem.values(),
                "trigger", PieceChallenge.Trigger.values(),
                "service", AvailabilityVerdict.Service.values(),
                "ticketCode", Verdict.Code.values());

        codes.forEach((name, values) -> assertThat(values)
                .allSatisfy(code -> assertThat(terms)
                        .containsPattern(
                                "const " + name + " = [^;]*\\b" + code.name().toLowerCase(Locale.ROOT) + ": \"")));
    }
}
