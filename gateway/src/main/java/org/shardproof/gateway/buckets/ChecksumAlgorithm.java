package org.shardproof.gateway.buckets;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.shardproof.core.io.ByteSink;

/** The checksums that a client may ask to have verified and kept. */
public enum ChecksumAlgorithm {
    CRC32,
    CRC32C,
    CRC64NVME,
    MD5,
    SHA1,
    SHA256,
    SHA512;

    /** A checksum in the making. */
    public record Running(ByteSink sink, Supplier<byte[]> digest) {}

    public static ChecksumAlgorithm parse(String name) {
        return Arrays.stream(values())
                .filter(known -> known.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() ->
                        S3Error.NOT_IMPLEMENTED.because("The checksum must be one of " + Arrays.toString(values())));
    }

    public String header() {
        return "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);
    }

    public String element() {
        return "Checksum" + name();
    }

    public Running start() {
        return switch (this) {
            case CRC32 -> crc(new java.util.zip.CRC32(), Integer.BYTES);
            case CRC32C -> crc(new java.util.zip.CRC32C(), Integer.BYTES);
            case CRC64NVME -> crc(new Crc64Nvme(), Long.BYTES);
            case MD5, SHA1, SHA256, SHA512 -> digest(name().replace("SHA", "SHA-"));
        };
    }

    /** Of the values one after another. */
    byte[] of(List<byte[]> values) {
        Running running = start();
        try {
            for (byte[] value : values) {
                running.sink().accept(value, 0, value.length);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return running.digest().get();
    }

    private static Running crc(java.util.zip.Checksum crc, int bytes) {
        return new Running(
                crc::update,
                () -> Arrays.copyOfRange(
                        ByteBuffer.allocate(Long.BYTES).putLong(crc.getValue()).array(),
                        Long.BYTES - bytes,
                        Long.BYTES));
    }

    private static Running digest(String name) {
        try {
            MessageDigest digest = MessageDigest.getInstance(name);
            return new Running(digest::update, digest::digest);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has " + name, e);
        }
    }
}
