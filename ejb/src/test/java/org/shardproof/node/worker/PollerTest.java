package org.shardproof.node.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.shardproof.core.config.Settings;

class PollerTest {
    private static final Settings NORMAL = new Settings(false, Map.of());

    private int tick;

    private List<Integer> ticksThatAsk(Duration period, IntPredicate hasWork) {
        List<Integer> asked = new ArrayList<>();
        Poller poller = new Poller(NORMAL, period, () -> asked.add(tick) && hasWork.test(tick));
        for (tick = 0; tick < 13; tick++) {
            poller.run();
        }
        return asked;
    }

    @Test
    void itAsksAtEachTickOnlyWhileThereIsWork() {
        assertThat(ticksThatAsk(Duration.ofSeconds(2), at -> at == 5 || at == 6))
                .containsExactly(0, 5, 6, 7, 12);
    }

    @Test
    void aPeriodLongerThanTheIdleOneSkipsNothing() {
        assertThat(ticksThatAsk(Duration.ofMinutes(1), at -> false)).hasSize(13);
    }

    @Test
    void aFailureIsNotTakenForIdleness() {
        Poller poller = new Poller(NORMAL, Duration.ofSeconds(2), () -> {
            throw new IllegalStateException("away");
        });

        assertThatThrownBy(poller::run).hasMessage("away");
        assertThatThrownBy(poller::run).hasMessage("away");
    }
}
