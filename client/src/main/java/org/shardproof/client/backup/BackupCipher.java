package org.shardproof.client.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.backup.BackupId;

/**
 * The encryption of a backup's file. A header with the format and the {@link BackupId} is followed by parts, each under a
 * {@link Seal}. Only the last part is shorter than the others, and may be empty, so a file that is cut short does not open.
 */
final class BackupCipher {
    static final int PART_BYTES = 1 << 20;

    private static final byte[] MAGIC = "SHRDBAK".getBytes(UTF_8);
    private static final byte FORMAT = 1;
    private static final int HEADER_BYTES = MAGIC.length + 1 + 2 * Long.BYTES;

    private BackupCipher() {}

    /** Closing it writes the last part, and leaves {@code out} open. */
    static final class Encrypting extends OutputStream {
        private final BackupKey key;
        private final BackupId id;
        private final OutputStream out;
        private final ByteBuffer part = ByteBuffer.allocate(PART_BYTES);
        private long index;

        Encrypting(BackupKey key, BackupId id, OutputStream out) throws IOException {
            this.key = key;
            this.id = id;
            this.out = out;
            out.write(ByteBuffer.allocate(HEADER_BYTES)
                    .put(MAGIC)
                    .put(FORMAT)
                    .putLong(id.time())
                    .putLong(id.round())
                    .array());
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int at = 0; at < length; ) {
                int count = Math.min(length - at, part.remaining());
                part.put(bytes, offset + at, count);
                at += count;
                if (!part.hasRemaining()) {
                    writePart();
                }
            }
        }

        @Override
        public void close() throws IOException {
            writePart();
        }

        private void writePart() throws IOException {
            out.write(Seal.seal(key.forPart(id, index++), Arrays.copyOf(part.array(), part.position())));
            part.clear();
        }
    }

    /** Throws {@code CORRUPT_DATA} at the first part that does not open. */
    static final class Decrypting extends InputStream {
        private final BackupKey key;
        private final BackupId id;
        private final InputStream in;
        private ByteBuffer part = ByteBuffer.allocate(0);
        private long index;

        Decrypting(BackupKey key, InputStream in) throws IOException {
            this.key = key;
            this.in = in;
            byte[] header = in.readNBytes(HEADER_BYTES);
            ShardproofException.require(
                    header.length == HEADER_BYTES && Arrays.equals(header, 0, MAGIC.length, MAGIC, 0, MAGIC.length),
                    ErrorCode.CORRUPT_DATA,
                    "it is not a backup of a ledger");
            ByteBuffer fields = ByteBuffer.wrap(header).position(MAGIC.length);
            byte format = fields.get();
            ShardproofException.require(
                    format == FORMAT,
                    ErrorCode.UNSUPPORTED_FORMAT,
                    "it is in format " + format + "; this version reads format " + FORMAT);
            this.id = new BackupId(fields.getLong(), fields.getLong());
        }

        BackupId id() {
            return id;
        }

        @Override
        public int read() throws IOException {
            return hasMore() ? Byte.toUnsignedInt(part.get()) : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (!hasMore()) {
                return length == 0 ? 0 : -1;
            }
            int count = Math.min(length, part.remaining());
            part.get(into, offset, count);
            return count;
        }

        private boolean hasMore() throws IOException {
            if (!part.hasRemaining() && (index == 0 || part.capacity() == PART_BYTES)) {
                byte[] sealed = in.readNBytes(PART_BYTES + Seal.OVERHEAD);
                try {
                    part = ByteBuffer.wrap(Seal.open(key.forPart(id, index), sealed));
                } catch (ShardproofException e) {
                    throw new ShardproofException(
                            ErrorCode.CORRUPT_DATA,
                            index == 0
                                    ? "it is damaged, or is another operator's; the phrase that opens it is the one from 'shardproof ledger phrase'"
                                    : "it is damaged, or cut short",
                            e);
                }
                index++;
            }
            return part.hasRemaining();
        }
    }
}
