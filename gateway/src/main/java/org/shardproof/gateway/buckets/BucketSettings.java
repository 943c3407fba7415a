package org.shardproof.gateway.buckets;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;

/** {@code locking} is whether versions can be locked, and {@code defaultRetention} what each new one then gets. */
public record BucketSettings(
        Versioning versioning, boolean locking, @Nullable DefaultRetention defaultRetention, Map<String, String> tags) {
    static final BucketSettings NONE = new BucketSettings(Versioning.NEVER, false, null, Map.of());

    /** Once it has been set, a bucket never goes back to {@code NEVER}. */
    public enum Versioning {
        NEVER,
        ENABLED,
        SUSPENDED
    }

    /** One of {@code days} and {@code years} is 0. */
    public record DefaultRetention(Retention.Mode mode, int days, int years) {
        Retention from(Instant now) {
            return new Retention(
                    mode,
                    now.atOffset(ZoneOffset.UTC).plusYears(years).plusDays(days).toInstant());
        }
    }

    public BucketSettings withVersioning(Versioning other) {
        S3Error.INVALID_BUCKET_STATE.unless(
                !locking || other == Versioning.ENABLED, "A bucket with object lock keeps its versioning");
        return new BucketSettings(other, locking, defaultRetention, tags);
    }

    public BucketSettings withLocking(@Nullable DefaultRetention retention) {
        S3Error.INVALID_BUCKET_STATE.unless(
                versioning == Versioning.ENABLED, "Object lock needs versioning to be enabled");
        return new BucketSettings(versioning, true, retention, tags);
    }

    public BucketSettings withTags(Map<String, String> other) {
        return new BucketSettings(versioning, locking, defaultRetention, other);
    }

    public void requireLocking() {
        S3Error.INVALID_REQUEST.unless(locking, "The bucket has no object lock configuration");
    }

    static BucketSettings decode(Decoder in) {
        return new BucketSettings(
                Versioning.valueOf(in.text()),
                in.flag(),
                in.optional(rule -> new DefaultRetention(Retention.Mode.valueOf(rule.text()), rule.u32(), rule.u32())),
                Extension.readMap(in));
    }

    void encode(Encoder out) {
        out.text(versioning.name())
                .flag(locking)
                .optional(
                        defaultRetention,
                        (rule, field) ->
                                field.text(rule.mode().name()).u32(rule.days()).u32(rule.years()));
        Extension.writeMap(tags, out);
    }
}
