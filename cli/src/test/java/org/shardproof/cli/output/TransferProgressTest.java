package org.shardproof.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class TransferProgressTest {
    @Test
    void progressGivesTheRecentRateAndTheTimeLeftOnlyOnATerminal() {
        AtomicLong nanos = new AtomicLong();
        Function<Boolean, String> shown = terminal -> {
            StringWriter err = new StringWriter();
            try (TransferProgress progress = new TransferProgress(new PrintWriter(err), "Sent", terminal, nanos::get)) {
                progress.update(500 << 20, 1 << 30);
                nanos.addAndGet(2_000_000_000);
                progress.update(504 << 20, 1 << 30);
            }
            return err.toString();
        };

        assertThat(shown.apply(true)).contains("\rSent 504.0 MiB of 1.0 GiB (49%), 2.0 MiB/s, 0:04:20 left");
        assertThat(shown.apply(false)).isEmpty();
    }
}
