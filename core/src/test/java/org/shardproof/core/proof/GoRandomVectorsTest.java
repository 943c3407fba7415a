package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.Vectors;
import org.shardproof.core.io.Json;

class GoRandomVectorsTest {
    @Test
    void everyDrawMatches() {
        assertThat(Vectors.read("go-rand.json").get("cases")).hasSize(19).allSatisfy(vector -> {
            long seed = vector.get("seed").asLong();
            long[] draws =
                    LongStream.generate(new GoRandom(seed)::int63).limit(2000).toArray();
            GoRandom leaves = new GoRandom(seed);

            assertThat(draws)
                    .startsWith(Json.parse(vector.get("int63_first5"), long[].class))
                    .endsWith(vector.get("int63_2000th").asLong());
            assertThat(new GoRandom(seed).intn(1024))
                    .isEqualTo(vector.get("intn_1024").asInt());
            assertThat(IntStream.generate(() -> leaves.intn(1024)).limit(5).toArray())
                    .isEqualTo(Json.parse(vector.get("intn_1024_first5"), int[].class));
            assertThat(new GoRandom(seed).perm(5)).isEqualTo(Json.parse(vector.get("perm_5"), int[].class));
            assertThat(vector.get("int63n"))
                    .isNotEmpty()
                    .allSatisfy(bounded -> assertThat(
                                    new GoRandom(seed).int63n(bounded.get("n").asLong()))
                            .isEqualTo(bounded.get("value").asLong()));
        });
    }
}
