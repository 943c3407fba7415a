package org.shardproof.cli.option;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.core.books.Coins;

class ConvertersTest {
    @Test
    void sizesAreReadAsPeopleTypeThem() {
        assertThat(Stream.of("10GiB", " 1.5 kib ", "2TB", "4096", "7B", "1.5T", "10Gi", "1,024", "2,000 GB")
                        .map(new Converters.Size()::convert))
                .containsExactly(
                        10L << 30,
                        1536L,
                        2_000_000_000_000L,
                        4096L,
                        7L,
                        3L << 39,
                        10L << 30,
                        1024L,
                        2_000_000_000_000L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1", "1.024", "10Gbit", "1,5GiB", "9999999PiB", "GiB"})
    void anUnclearSizeIsRefused(String typed) {
        assertThatThrownBy(() -> new Converters.Size().convert(typed))
                .hasMessageContaining("'" + typed + "' is not a size");
    }

    @ParameterizedTest
    @CsvSource({
        "90s,90",
        "15 min,900",
        "1.5h,5400",
        "30D,2592000",
        "7 days,604800",
        "2w,1209600",
        "6mo,15552000",
        "1y,31536000"
    })
    void periodsAreReadAsPeopleTypeThem(String typed, long seconds) {
        assertThat(new Converters.Period().convert(typed)).isEqualTo(seconds);
    }

    @ParameterizedTest
    @CsvSource({
        "6M,6min or 6mo",
        "6m,6min or 6mo",
        "30,not a period",
        "0d,not a period",
        "-1d,not a period",
        "9999y,not a period",
        "5ms,less than a second"
    })
    void anUnclearPeriodIsRefused(String typed, String message) {
        assertThatThrownBy(() -> new Converters.Period().convert(typed)).hasMessageContaining(message);
    }

    @Test
    void aCommaThatCouldBeADecimalSignIsRefused() {
        assertThat(Stream.of("1,000", "1,500.5", "1,500,000")
                        .map(new Converters.Amount()::convert)
                        .map(Coins::text))
                .containsExactly("1000", "1500.5", "1500000");
        assertThatThrownBy(() -> new Converters.Amount().convert("1,500")).hasMessageContaining("as 1500 or as 1.500");
        assertThatThrownBy(() -> new Converters.Size().convert("1,500 TB")).hasMessageContaining("ambiguous");
        assertThatThrownBy(() -> new Converters.Amount().convert("0,001")).hasMessageContaining("not an amount");
    }

    @Test
    void theServersHeapIsASizeLikeAnyOther() {
        assertThat(Stream.of("768M", "2g", "1.5G", "4 GiB")
                        .map(heap -> new UpOptions(null, null, null, false, heap).heap()))
                .containsExactly("768m", "2g", "1536m", "4g");
    }

    @Test
    void numbersAndRatiosAreReadWholeOrNotAtAll() {
        assertThat(Stream.of("-1", "9,400", " 08").map(Converters::intValue)).containsExactly(-1, 9400, 8);
        assertThat(Stream.of("0.1", "10%").map(new Converters.Ratio()::convert)).containsOnly(0.1);
        assertThatThrownBy(() -> Converters.intValue("4,294,967,297")).hasMessageContaining("too large");
        assertThatThrownBy(() -> new Converters.Ratio().convert("1d")).hasMessageContaining("not a ratio");
    }
}
