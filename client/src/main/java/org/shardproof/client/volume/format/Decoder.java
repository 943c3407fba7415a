package org.shardproof.client.volume.format;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Reads what an {@link Encoder} wrote. Anything else is {@code CORRUPT_DATA}, and takes no more memory than its own length warrants. */
public final class Decoder {
    private final ByteBuffer in;

    private Decoder(Bytes bytes) {
        this.in = ByteBuffer.wrap(bytes.array());
    }

    /** Reads one structure, which must take all the bytes. */
    public static <T> T whole(Bytes bytes, Function<Decoder, T> structure) {
        Decoder decoder = new Decoder(bytes);
        T value = structure.apply(decoder);
        expect(!decoder.in.hasRemaining(), "there are bytes past its end");
        return value;
    }

    public static void expect(boolean condition, String otherwise) {
        if (!condition) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, "a record of the volume is malformed: " + otherwise);
        }
    }

    /** Whether the failure is that bytes were read, and are not what they should be. */
    public static boolean isMalformed(ShardproofException failure) {
        return failure.code() == ErrorCode.CORRUPT_DATA || failure.code() == ErrorCode.UNSUPPORTED_FORMAT;
    }

    /** For a format or a kind that a later version may have added. */
    static ShardproofException unknown() {
        return new ShardproofException(
                ErrorCode.UNSUPPORTED_FORMAT, "a newer version has written to this volume; upgrade to use it");
    }

    public void format(int known) {
        if (u8() != known) {
            throw unknown();
        }
    }

    public int u8() {
        return Byte.toUnsignedInt(next(Byte.BYTES).get());
    }

    public int u16() {
        return Short.toUnsignedInt(next(Short.BYTES).getShort());
    }

    /** Below 2^31. */
    public int u32() {
        int value = next(Integer.BYTES).getInt();
        expect(value >= 0, "a number is out of range");
        return value;
    }

    public int i32() {
        return next(Integer.BYTES).getInt();
    }

    public long i64() {
        return next(Long.BYTES).getLong();
    }

    /** Below 2^63. */
    public long u64() {
        long value = i64();
        expect(value >= 0, "a number is out of range");
        return value;
    }

    public Instant seconds() {
        long seconds = i64();
        expect(
                seconds >= Instant.MIN.getEpochSecond() && seconds <= Instant.MAX.getEpochSecond(),
                "a time is out of range");
        return Instant.ofEpochSecond(seconds);
    }

    public boolean flag() {
        int value = u8();
        expect(value <= 1, "a flag is neither 0 nor 1");
        return value == 1;
    }

    public Bytes raw(int length) {
        ByteBuffer from = next(length);
        byte[] bytes = new byte[length];
        from.get(bytes);
        return new Bytes(bytes);
    }

    public Bytes sized() {
        return raw(u16());
    }

    public String text() {
        return sized().text();
    }

    /** Reads a field with that tag, if it comes next. */
    public <T> @Nullable T tagged(int tag, Function<Decoder, T> field) {
        if (!in.hasRemaining() || in.get(in.position()) != tag) {
            return null;
        }
        u8();
        return whole(sized(), field);
    }

    public Bytes rest() {
        return in.hasRemaining() ? raw(in.remaining()) : Bytes.EMPTY;
    }

    public <T> @Nullable T optional(Function<Decoder, T> field) {
        return flag() ? field.apply(this) : null;
    }

    public <T> List<T> list(Function<Decoder, T> field) {
        List<T> values = new ArrayList<>();
        for (int left = u32(); left > 0; left--) {
            values.add(field.apply(this));
        }
        return List.copyOf(values);
    }

    private ByteBuffer next(int length) {
        expect(in.remaining() >= length, "it ends early");
        return in;
    }
}
