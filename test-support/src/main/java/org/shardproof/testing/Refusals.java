package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.assertj.core.api.ThrowableAssert;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Assertions on the product's errors. */
public final class Refusals {
    private Refusals() {}

    public static void assertRefused(ErrorCode code, String message, ThrowableAssert.ThrowingCallable call) {
        assertThatThrownBy(call)
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        ShardproofException.class,
                        e -> assertThat(e.code()).as(e.getMessage()).isEqualTo(code));
    }
}
