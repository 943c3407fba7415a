package org.shardproof.client.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ShardproofException;

class TimeSpanTest {
    private static final Instant NOW = Instant.parse("2027-01-02T09:30:00Z");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    2026-12-31                | 2026-12-31T00:00:00Z | 2026-12-31T23:59:59Z
                    2026\u201312\u201331      | 2026-12-31T00:00:00Z | 2026-12-31T23:59:59Z
                    20261231                  | 2026-12-31T00:00:00Z | 2026-12-31T23:59:59Z
                    2026/1/5                  | 2026-01-05T00:00:00Z | 2026-01-05T23:59:59Z
                    Dec 31, 2026              | 2026-12-31T00:00:00Z | 2026-12-31T23:59:59Z
                    Yesterday                 | 2027-01-01T00:00:00Z | 2027-01-01T23:59:59Z
                    2024-02                   | 2024-02-01T00:00:00Z | 2024-02-29T23:59:59Z
                    march 2026                | 2026-03-01T00:00:00Z | 2026-03-31T23:59:59Z
                    Q4 2026                   | 2026-10-01T00:00:00Z | 2026-12-31T23:59:59Z
                    2026                      | 2026-01-01T00:00:00Z | 2026-12-31T23:59:59Z
                    2026-12-31 18:30          | 2026-12-31T18:30:00Z | 2026-12-31T18:30:00Z
                    2026-12-31T18:30:00-05:00 | 2026-12-31T23:30:00Z | 2026-12-31T23:30:00Z
                    2 days ago                | 2026-12-31T09:30:00Z | 2026-12-31T09:30:00Z
                    """)
    void whatIsTypedSpansAllOfItsSecondsInUtc(String typed, Instant first, Instant last) {
        assertThat(TimeSpan.parse(typed, NOW)).isEqualTo(new TimeSpan(first, last));
    }

    @ParameterizedTest
    @CsvSource({
        "01/02/2026, write the year first",
        "2026-02-30, not a date",
        "2026-13, no date",
        "soon, no date",
        "90, no date",
        "'', no date"
    })
    void whatIsUnclearIsRefused(String typed, String problem) {
        assertThatThrownBy(() -> TimeSpan.parse(typed, NOW))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContaining(problem);
    }
}
