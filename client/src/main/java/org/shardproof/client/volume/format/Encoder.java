package org.shardproof.client.volume.format;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the fields of a volume's structures: whole numbers in big-endian order, and bytes after their length. */
public final class Encoder {
    private ByteBuffer out = ByteBuffer.allocate(256);

    public Encoder u8(int value) {
        room(Byte.BYTES).put((byte) value);
        return this;
    }

    public Encoder u16(int value) {
        if (value >>> Short.SIZE != 0) {
            throw new IllegalArgumentException(value + " does not fit in 16 bits");
        }
        room(Short.BYTES).putShort((short) value);
        return this;
    }

    public Encoder u32(int value) {
        room(Integer.BYTES).putInt(value);
        return this;
    }

    public Encoder i64(long value) {
        room(Long.BYTES).putLong(value);
        return this;
    }

    public Encoder flag(boolean value) {
        return u8(value ? 1 : 0);
    }

    public Encoder raw(Bytes bytes) {
        room(bytes.length()).put(bytes.array());
        return this;
    }

    public Encoder sized(Bytes bytes) {
        return u16(bytes.length()).raw(bytes);
    }

    public Encoder text(String text) {
        return sized(Bytes.utf8(text));
    }

    public <T> Encoder optional(@Nullable T value, BiConsumer<T, Encoder> field) {
        flag(value != null);
        if (value != null) {
            field.accept(value, this);
        }
        return this;
    }

    /** Writes nothing for null. */
    public <T> Encoder tagged(int tag, @Nullable T value, BiConsumer<T, Encoder> field) {
        if (value == null) {
            return this;
        }
        Encoder inner = new Encoder();
        field.accept(value, inner);
        return u8(tag).sized(inner.finish());
    }

    public <T> Encoder list(Collection<T> values, BiConsumer<T, Encoder> field) {
        u32(values.size());
        values.forEach(value -> field.accept(value, this));
        return this;
    }

    public Bytes finish() {
        return new Bytes(Arrays.copyOf(out.array(), out.position()));
    }

    private ByteBuffer room(int bytes) {
        if (out.remaining() < bytes) {
            out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
        }
        return out;
    }
}
