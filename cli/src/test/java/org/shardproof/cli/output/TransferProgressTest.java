package org.shardproof.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;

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

    @Test
    void aStreamHasARateButNoTotal() {
        AtomicLong nanos = new AtomicLong();
        StringWriter err = new StringWriter();
        Progress progress = new TransferProgress(new PrintWriter(err), "Sent", true, nanos::get).withoutTotal();

        progress.update(1 << 20, 1 << 20);
        nanos.addAndGet(2_000_000_000);
        progress.update(5 << 20, 5 << 20);

        assertThat(err.toString()).endsWith("\rSent 5.0 MiB, 2.0 MiB/s\033[K");
    }
}
