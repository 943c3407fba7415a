package org.shardproof.core.ledger.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailureDomainsTest {
    private static final int DOMAINS = 5;

    @Test
    void theMarginIsOneLessThanTheFewestDomainsWhoseLossIsTooMuch() {
        Random random = new Random(1);
        for (int trial = 0; trial < 2000; trial++) {
            int data = 1 + random.nextInt(4);
            List<String> secondaries = random.ints(random.nextInt(8), 0, DOMAINS)
                    .mapToObj(String::valueOf)
                    .toList();
            String primary = random.nextBoolean() ? String.valueOf(random.nextInt(DOMAINS)) : null;

            int fewest = IntStream.range(0, 1 << DOMAINS)
                    .filter(lost -> {
                        Predicate<String> left = domain -> (lost >> Integer.parseInt(domain) & 1) == 0;
                        return secondaries.stream().filter(left).count() < data
                                && (primary == null || !left.test(primary));
                    })
                    .map(Integer::bitCount)
                    .min()
                    .orElseThrow();

            FailureDomains domains = new FailureDomains(data, secondaries, primary);
            assertThat(domains.losses()).as("%s", domains).isEqualTo(fewest - 1);
        }
    }
}
