package org.shardproof.node.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.hash.Hashes;

class ReplayCacheTest {
    private final ReplayCache seen = new ReplayCache(4, 300_000);

    private boolean add(String name, long second, long now) {
        return seen.add(Hashes.sha3(name), second * 1000, now * 1000);
    }

    @Test
    void whatIsForgottenForRoomStillCannotBeReplayed() {
        for (int i = 0; i < 10; i++) {
            assertThat(add("request " + i, 20 * i, 20 * i)).isTrue();
        }

        assertThat(add("request 6", 120, 180)).isFalse();
        assertRefused(ErrorCode.TOO_MANY_REQUESTS, () -> add("request 5", 100, 180));
    }

    @Test
    void requestsDatedAheadCannotShutOutARightClock() {
        add("a", 290, 0);
        add("b", 291, 0);
        assertRefused(ErrorCode.TOO_MANY_REQUESTS, () -> add("c", 292, 0));

        for (int now = 0; now < 280; now += 20) {
            assertThat(add("honest " + now, now, now)).isTrue();
        }
        assertThat(add("a", 290, 280)).isFalse();
    }

    @Test
    void aTableFullOfFreshRequestsTakesNoMore() {
        for (int i = 0; i < 4; i++) {
            add("request " + i, 0, 0);
        }

        assertRefused(ErrorCode.TOO_MANY_REQUESTS, () -> add("another", 1, 1));
        assertThat(add("another", 31, 31)).isTrue();
    }
}
