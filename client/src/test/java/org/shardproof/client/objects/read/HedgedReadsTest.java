package org.shardproof.client.objects.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

@Timeout(60)
class HedgedReadsTest {
    private static final List<Integer> SOURCES = List.of(0, 1, 2, 3, 4);

    private final Parallel parallel = new Parallel();
    private final HedgedReads hedgedReads = new HedgedReads(parallel);
    private final Set<Integer> hanging = ConcurrentHashMap.newKeySet();
    private final Set<Integer> failing = ConcurrentHashMap.newKeySet();
    private final Map<Integer, CompletableFuture<Boolean>> held = new ConcurrentHashMap<>();
    private final List<Integer> asked = new CopyOnWriteArrayList<>();

    @AfterEach
    void close() {
        held.values().forEach(answer -> answer.complete(true));
        parallel.close();
    }

    private Parallel.Results<Integer, byte[]> run() {
        return hedgedReads.run(SOURCES, 3, slot -> {
            asked.add(slot);
            if (hanging.contains(slot)) {
                held.computeIfAbsent(slot, any -> new CompletableFuture<>()).join();
            }
            ShardproofException.require(!failing.contains(slot), ErrorCode.CORRUPT_DATA, "bad");
            return new byte[] {(byte) slot};
        });
    }

    @Test
    void theFirstToAnswerWinAndThoseThatHangAreHardlyAskedAgain() {
        hanging.addAll(List.of(0, 2));

        IntStream.range(0, 100).forEach(i -> assertThat(run().values()).containsOnlyKeys(1, 3, 4));

        assertThat(asked.stream().filter(hanging::contains)).hasSizeLessThan(20);
    }

    @Test
    void aFastSourceThatHangsOrFailsIsReplaced() {
        failing.addAll(List.of(3, 4));
        assertThat(run().values()).containsOnlyKeys(0, 1, 2);

        failing.clear();
        failing.add(0);
        hanging.add(1);

        assertThat(run().values()).containsOnlyKeys(2, 3, 4);
    }

    @Test
    void itGivesUpOnlyWhenAllHaveBeenHeard() {
        failing.addAll(List.of(0, 1, 4));

        Parallel.Results<Integer, byte[]> got = run();

        assertThat(got.values()).containsOnlyKeys(2, 3);
        assertThat(got.failures()).containsOnlyKeys(0, 1, 4);
    }
}
