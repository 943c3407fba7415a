package org.shardproof.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.function.Supplier;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The rule for every parser: it gives a value or throws {@link ShardproofException}, and a value can be written and read. */
public final class Fuzzing {
    private Fuzzing() {}

    public static <T> Optional<T> unlessRefused(Supplier<T> parsing) {
        try {
            return Optional.of(parsing.get());
        } catch (ShardproofException refused) {
            return Optional.empty();
        }
    }

    public static boolean passes(Runnable check) {
        return unlessRefused(() -> {
                    check.run();
                    return true;
                })
                .isPresent();
    }

    public static <T> Optional<T> message(byte[] json, Class<T> type) {
        Optional<T> parsed = unlessRefused(() -> Json.parse(json, type));
        parsed.map(Json::bytes)
                .ifPresent(written ->
                        assertThat(Json.bytes(Json.parse(written, type))).isEqualTo(written));
        return parsed;
    }
}
