package org.shardproof.gateway.buckets;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;

/** What keeps a version from being deleted. {@code legalHold} is null until it is first set. */
public record Lock(@Nullable Retention retention, @Nullable Boolean legalHold) {
    public static final Lock NONE = new Lock(null, null);

    public boolean isHeld() {
        return Objects.equals(legalHold, true);
    }

    static Lock decode(Decoder in) {
        return new Lock(in.optional(Retention::decode), in.optional(Decoder::flag));
    }

    void encode(Encoder out) {
        out.optional(retention, Retention::encode).optional(legalHold, (held, field) -> field.flag(held));
    }
}
