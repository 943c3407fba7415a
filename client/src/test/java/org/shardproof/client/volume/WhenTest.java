package org.shardproof.client.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ShardproofException;

class WhenTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    private static When parse(String text) {
        return When.parse(text, BERLIN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-12-03 18:30",
                "2026-12-3 18:30:00",
                "2026/12/03 6:30 pm",
                " 2026-12-03\u00a018:30\u200e\n",
                "2026-12-03T17:30:00Z",
                "2026-12-03t17:30z",
                "2026-12-03 17:30:00 UTC",
                "2026-12-03T18:30:00+01:00",
                "2026-12-03T12:30:00,123456789-05:00",
                "2026-12-03 23:00:00.5 +0530",
                "Thu Dec  3 17:30:00 UTC 2026",
                "Thu Dec  3 18:30:00 CET 2026",
                "Thu Dec  3 06:30:00 PM CET 2026",
                "Thu Dec  3 14:30:00 -03 2026",
                "Thu  3 Dec 17:30:00 GMT 2026",
                "Thu 03 Dec 2026 06:30:00 PM CET",
                "Thu, 03 Dec 2026 18:30:00 +0100",
                "December 3, 2026 18:30",
                "@1796319000"
            })
    void aTimeIsReadAsPeopleAndDateWriteIt(String text) {
        assertThat(parse(text)).isEqualTo(new When.AtTime(Instant.parse("2026-12-03T17:30:00Z")));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-12-31, 2026-12-31T22:59:59Z",
        "2026-7-1, 2026-07-01T21:59:59Z",
        "1 July 2026, 2026-07-01T21:59:59Z",
        "may 1 2026, 2026-05-01T21:59:59Z",
        "Sun Oct 25 02:30:00 CEST 2026, 2026-10-25T00:30:00Z",
        "Sun Oct 25 02:30:00 CET 2026, 2026-10-25T01:30:00Z"
    })
    void aDateIsItsLocalEndAndAZonesNameTellsARepeatedHourApart(String text, Instant time) {
        assertThat(parse(text)).isEqualTo(new When.AtTime(time));
    }

    @ParameterizedTest
    @CsvSource({
        "2d, P2D",
        "2 days ago, P2D",
        "1.5H, PT90M",
        "an hour ago, PT1H",
        "A week ago, P7D",
        "0s, PT0S",
        "now, PT0S"
    })
    void anAgeMayBeSpeltOut(String text, Duration age) {
        assertThat(parse(text)).isEqualTo(new When.Aged(age));
    }

    @Test
    void digitsAreANumberAndYesterdayIsADate() {
        assertThat(parse(" 12 ")).isEqualTo(new When.Numbered(12));
        assertThat(parse("Yesterday")).isEqualTo(new When.Yesterday(BERLIN));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"v12", "before  upgrade", "2026-12-31-final", "2026-12-31 final", "1.2.3", "march", "a week"})
    void otherTextIsAName(String text) {
        assertThat(parse(text)).isEqualTo(new When.Named(text, ""));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-02-30, not a date",
        "2026-31-12, not a date",
        "2026-12-31 25:00, not a date",
        "2026-12-31 18:30 +99, not a date",
        "01/02/2026, write the year first",
        "1.2.2026 18:30, write the year first",
        "Thu Dec  3 18:30:00 CST 2026, write an offset",
        "' ', empty"
    })
    void whatIsWrongOrCouldMeanTwoTimesIsRefused(String text, String problem) {
        assertThatThrownBy(() -> parse(text))
                .isInstanceOf(ShardproofException.class)
                .hasMessageContaining(problem);
    }
}
