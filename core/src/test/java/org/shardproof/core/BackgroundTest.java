package org.shardproof.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;

class BackgroundTest {
    @Test
    void aSeriesHandsAPoolOneTaskAtATimeAndGoesOnAfterAFailure() {
        Queue<Runnable> pool = new ArrayDeque<>();
        Executor series = Background.inOrder(pool::add);
        List<String> ran = new ArrayList<>();

        series.execute(() -> ran.add("first"));
        series.execute(() -> {
            throw new IllegalStateException("the second fails");
        });
        series.execute(() -> ran.add("third"));

        for (int task = 0; task < 3; task++) {
            assertThat(pool).hasSize(1);
            pool.remove().run();
        }
        assertThat(ran).containsExactly("first", "third");
    }
}
