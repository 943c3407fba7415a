package org.shardproof.core.verify;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.RangeProof;

/** A blobber's answer to a {@link Probe}. {@code hashes} tie the data to a root, bottom up. */
public record ProbeAnswer(Status status, List<byte[]> hashes, byte[] data) {
    /** The most that an answer takes beside its data. */
    public static final int OVERHEAD = 2 + 255 * Hashes.BYTES;

    /** On the wire each is its place in this list. */
    public enum Status {
        SERVED,
        /** Its tree has the shard, and its disk does not give it. */
        MISSING,
        /** Its tree has no such shard. */
        UNKNOWN
    }

    /** Whether a blobber has found its own shard damaged. */
    public record Admission(boolean damaged) {}

    public static ProbeAnswer without(Status status) {
        return new ProbeAnswer(status, List.of(), new byte[0]);
    }

    public static ProbeAnswer of(RangeProof blocks) {
        return new ProbeAnswer(
                Status.SERVED, blocks.nodes().stream().flatMap(List::stream).toList(), blocks.data());
    }

    /** For a probe of whole blocks. */
    public boolean provesBlocks(Probe probe) {
        Iterator<byte[]> given = hashes.iterator();
        return RangeProof.of(
                        data,
                        probe.firstBlock(),
                        probe.shardSize(),
                        (level, index) -> given.hasNext() ? given.next() : new byte[0])
                .proves(probe.validationRoot(), probe.shardSize(), probe.firstBlock(), probe.blocks());
    }

    /** In two parts: a byte each for the status and the number of hashes, with those; and the data. */
    public List<byte[]> packed() {
        ByteBuffer head = ByteBuffer.allocate(2 + hashes.size() * Hashes.BYTES)
                .put((byte) List.of(Status.values()).indexOf(status))
                .put((byte) hashes.size());
        hashes.forEach(head::put);
        return List.of(head.array(), data);
    }

    /** The answers follow each other in the order of the probes, which give the lengths of their data. */
    public static List<ProbeAnswer> parse(byte[] body, List<Probe> probes) {
        ByteBuffer in = ByteBuffer.wrap(body);
        List<ProbeAnswer> answers = new ArrayList<>();
        for (Probe probe : probes) {
            byte[] head = take(in, 2);
            expect(head[0] >= 0 && head[0] < Status.values().length);
            Status status = Status.values()[head[0]];
            List<byte[]> hashes = IntStream.range(0, Byte.toUnsignedInt(head[1]))
                    .mapToObj(any -> take(in, Hashes.BYTES))
                    .toList();
            answers.add(new ProbeAnswer(status, hashes, take(in, status == Status.SERVED ? probe.length() : 0)));
        }
        expect(!in.hasRemaining());
        return answers;
    }

    private static byte[] take(ByteBuffer in, int length) {
        expect(length <= in.remaining());
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    private static void expect(boolean condition) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, "the answers do not fit the probes");
    }
}
