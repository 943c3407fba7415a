package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RememberedTest {
    @Test
    void theResultUsedLongestAgoIsForgotten() {
        Remembered<String, String> remembered = new Remembered<>();
        remembered.get("busy", () -> "first");
        remembered.get("idle", () -> "first");

        for (int i = 1; i < Remembered.MOST; i++) {
            assertThat(remembered.get("busy", () -> "again")).isEqualTo("first");
            remembered.get("other " + i, () -> "first");
        }

        assertThat(remembered.get("idle", () -> "again")).isEqualTo("again");
    }
}
