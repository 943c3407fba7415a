package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TypedTest {
    @Test
    void sizesAreReadAsPeopleTypeThem() {
        assertThat(Stream.of("10GiB", " 1.5 kib ", "2TB", "4096", "7B").map(new Typed.Size()::convert))
                .containsExactly(10L << 30, 1536L, 2_000_000_000_000L, 4096L, 7L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1", "10G", "1,5GiB", "9999999PiB", "GiB"})
    void anUnclearSizeIsRefused(String typed) {
        assertThatThrownBy(() -> new Typed.Size().convert(typed)).hasMessageContaining("'" + typed + "' is not a size");
    }
}
