package org.shardproof.gateway.buckets;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The CRC-64 of NVMe, which the AWS CLI sends by default and the JDK lacks. It takes eight bytes at a step. */
final class Crc64Nvme implements java.util.zip.Checksum {
    private static final long POLYNOMIAL = 0x9A6C9329AC4BC9B5L;
    private static final int VALUES = 256;
    /** For each value of a byte, followed by none to seven zero bytes. */
    private static final long[] TABLE = table();

    private long crc = -1;

    @Override
    public void update(int value) {
        crc = TABLE[(int) (crc ^ value) & 0xFF] ^ (crc >>> Byte.SIZE);
    }

    @Override
    public void update(byte[] bytes, int offset, int length) {
        ByteBuffer in = ByteBuffer.wrap(bytes, offset, length).order(ByteOrder.LITTLE_ENDIAN);
        while (in.remaining() >= Long.BYTES) {
            long word = crc ^ in.getLong();
            long next = 0;
            for (int i = 0; i < Long.BYTES; i++) {
                next ^= TABLE[(Long.BYTES - 1 - i) * VALUES + ((int) (word >>> (i * Byte.SIZE)) & 0xFF)];
            }
            crc = next;
        }
        while (in.hasRemaining()) {
            update(in.get());
        }
    }

    @Override
    public long getValue() {
        return ~crc;
    }

    @Override
    public void reset() {
        crc = -1;
    }

    private static long[] table() {
        long[] table = new long[Long.BYTES * VALUES];
        for (int i = 0; i < table.length; i++) {
            long value = i < VALUES ? i : table[i - VALUES];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                value = (value >>> 1) ^ (-(value & 1) & POLYNOMIAL);
            }
            table[i] = value;
        }
        return table;
    }
}
