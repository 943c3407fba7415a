package org.shardproof.client.objects;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.testing.ManualClock;

class WindowSizerTest {
    private static final long HEAP = 1L << 30;

    private final ManualClock clock = new ManualClock();

    private List<Integer> take(WindowSizer windows, int count, Duration each) {
        return Stream.generate(() -> {
                    clock.advance(each);
                    return windows.next();
                })
                .limit(count)
                .toList();
    }

    @Test
    void windowsGrowOnAFastLineAndShrinkWhenItSlows() {
        try (WindowSizer windows = new WindowSizer(Layout.DEFAULT, clock, HEAP)) {
            assertThat(take(windows, 10, Duration.ofMillis(10)))
                    .containsExactly(16, 16, 16, 16, 32, 32, 64, 64, 64, 64);
            assertThat(take(windows, 3, Duration.ofMillis(1500))).containsExactly(32, 16, 16);
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 30", "16, 30", "17, 60", "96, 180"})
    void aGrownWindowIsGivenAsMuchMoreTime(int blocks, int seconds) {
        assertThat(BlobberClient.timeoutFor(Duration.ofSeconds(30), blocks)).hasSeconds(seconds);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "4, 2", "10, 4", "50, 20"})
    void noWindowPassesALimitOfTheProtocol(int data, int parity) {
        Layout layout = new Layout(data, parity);
        try (WindowSizer plain = new WindowSizer(layout, clock, Long.MAX_VALUE);
                WindowSizer primary = new WindowSizer(layout, true, clock)) {
            assertThat(take(plain, 100, Duration.ZERO))
                    .allMatch(blocks -> blocks <= Math.min(Limits.BLOCKS_PER_UPLOAD, SampleTask.MAX_BLOCKS));
            assertThat(take(primary, 100, Duration.ZERO)).allMatch(blocks -> blocks * data <= Limits.BLOCKS_PER_UPLOAD);
        }
    }

    @Test
    void transfersShareTheHeap() {
        try (WindowSizer windows = new WindowSizer(Layout.DEFAULT, clock, HEAP)) {
            try (WindowSizer other = new WindowSizer(Layout.DEFAULT, clock, HEAP)) {
                assertThat(take(windows, 20, Duration.ZERO)).endsWith(32);
                assertThat(take(other, 20, Duration.ZERO)).endsWith(32);
            }
            assertThat(windows.next()).isEqualTo(64);
        }
        try (WindowSizer small = new WindowSizer(Layout.DEFAULT, clock, 256 << 20)) {
            assertThat(take(small, 20, Duration.ZERO)).containsOnly(16);
        }
    }
}
