package org.shardproof.gateway.buckets;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;

/** Keeps a version until a time. */
public record Retention(Mode mode, Instant until) {
    /** A key to the whole allocation may bypass governance. Nobody bypasses compliance. */
    public enum Mode {
        GOVERNANCE,
        COMPLIANCE
    }

    boolean binds(Instant now, boolean bypass) {
        return until.isAfter(now) && !(bypass && mode == Mode.GOVERNANCE);
    }

    boolean isKeptBy(@Nullable Retention other) {
        return other != null && other.mode == mode && !other.until.isBefore(until);
    }

    static Retention decode(Decoder in) {
        return new Retention(Mode.valueOf(in.text()), Instant.ofEpochMilli(in.i64()));
    }

    void encode(Encoder out) {
        out.text(mode.name()).i64(until.toEpochMilli());
    }
}
