package org.shardproof.client.volume.format;

import static java.util.Objects.requireNonNullElseGet;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdException;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Turns a chunk or a node into its payload, and back. A payload that is shorter than the blob's size is a zstd frame. */
public final class Blobs {
    /** What a reader accepts. A head with every share and snapshot stays below it. */
    public static final int MAX_BYTES = 16 << 20;

    private static final int LEVEL = 3;
    private static final int WORTH_TRYING_BYTES = 128;
    private static final int SAMPLES = 8;
    private static final int SAMPLE_BYTES = 2048;

    /** Making one costs a third of compressing a small file. They hold native memory, so they outlive any thread. */
    private static final Queue<ZstdCompressCtx> COMPRESSORS = new ConcurrentLinkedQueue<>();

    private Blobs() {}

    /** The result may be a view of {@code plain}. */
    public static ByteBuffer payload(byte[] plain, int size) {
        ByteBuffer unchanged = ByteBuffer.wrap(plain, 0, size);
        if (size < WORTH_TRYING_BYTES || (size > SAMPLES * SAMPLES * SAMPLE_BYTES && !sampleShrinks(plain, size))) {
            return unchanged;
        }
        ByteBuffer frame = compressed(plain, size);
        return frame.remaining() < size ? frame : unchanged;
    }

    /** Decrypts a blob, and leaves it compressed. */
    public static byte[] openPayload(BlobRef ref, ByteBuffer sealed) {
        byte[] payload = new byte[payloadLength(ref, sealed)];
        Seal.open(ref.key().array(), sealed, payload);
        return payload;
    }

    /** Fills the start of {@code into} with exactly the blob's size, or throws {@code CORRUPT_DATA}. */
    public static void open(BlobRef ref, ByteBuffer sealed, byte[] into) {
        if (payloadLength(ref, sealed) == ref.size()) {
            Seal.open(ref.key().array(), sealed, into);
            return;
        }
        byte[] frame = openPayload(ref, sealed);
        String problem = "a blob does not decompress to its stated size";
        try {
            long size = Zstd.decompressByteArray(into, 0, ref.size(), frame, 0, frame.length);
            ShardproofException.require(size == ref.size(), ErrorCode.CORRUPT_DATA, problem);
        } catch (ZstdException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, problem, e);
        }
    }

    private static int payloadLength(BlobRef ref, ByteBuffer sealed) {
        int length = sealed.remaining() - Seal.OVERHEAD;
        Decoder.expect(length > 0 && length <= ref.size(), "a blob is empty, or longer than its stated size");
        return length;
    }

    /** Spares a pass over what is compressed or encrypted already, as most large files are. */
    private static boolean sampleShrinks(byte[] plain, int size) {
        byte[] sample = new byte[SAMPLES * SAMPLE_BYTES];
        for (int i = 0; i < SAMPLES; i++) {
            System.arraycopy(plain, i * (size / SAMPLES), sample, i * SAMPLE_BYTES, SAMPLE_BYTES);
        }
        return compressed(sample, sample.length).remaining() < sample.length;
    }

    private static ByteBuffer compressed(byte[] plain, int size) {
        byte[] frame = new byte[(int) Zstd.compressBound(size)];
        ZstdCompressCtx compressor =
                requireNonNullElseGet(COMPRESSORS.poll(), () -> new ZstdCompressCtx().setLevel(LEVEL));
        try {
            return ByteBuffer.wrap(frame, 0, compressor.compressByteArray(frame, 0, frame.length, plain, 0, size));
        } finally {
            COMPRESSORS.add(compressor);
        }
    }
}
