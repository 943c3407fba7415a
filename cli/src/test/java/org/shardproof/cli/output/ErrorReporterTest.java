package org.shardproof.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.client.volume.prune.Usage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;

class ErrorReporterTest {
    private static String report(ErrorCode code, String message) {
        StringWriter err = new StringWriter();
        new ErrorReporter(new PrintWriter(err), false)
                .failure(new ShardproofException(code, message), new Advice(HomeKind.LOCAL, false));
        return err.toString().strip();
    }

    @Test
    void adviceFollowsFromTheCodeWhateverTheMessageQuotes() {
        assertThat(report(ErrorCode.TOO_FEW_SHARDS, "cannot read /shardproof notes.txt"))
                .endsWith("shows which blobbers to bring back");
        assertThat(report(ErrorCode.NOT_RUNNING, "start it")).isEqualTo("shardproof: start it");
    }

    @Test
    void aFullAllocationGetsOneAdvice() {
        String ofVolume = new Usage(1, 0, 2, 0).advice(new AllocationId("ab".repeat(32)));

        assertThat(report(ErrorCode.MAX_ALLOCATION_SIZE, ofVolume)).isEqualTo("shardproof: " + ofVolume);
        assertThat(report(ErrorCode.MAX_ALLOCATION_SIZE, "it is full")).endsWith("allocation resize' or 'rm'");
    }
}
