package org.shardproof.core.proof;

import java.io.IOException;
import java.io.InputStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;

/**
 * A proof's bytes on their way to the parser, hashed and rationed. The parser can only hold what it has been given, so
 * a small ration for each part bounds its memory, whatever is sent.
 */
final class ProofInput extends InputStream {
    /** More than twice the longest entry, with every character of its path escaped. */
    private static final int PART_BYTES = 64 << 10;

    private final InputStream source;
    private final RunningHash hash = new RunningHash();
    private long total;
    private long inPart;

    ProofInput(InputStream source) {
        this.source = source;
    }

    static void checkLength(long bytes) {
        ShardproofException.require(
                bytes <= Limits.STREAMED_PROOF_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "a proof is at most " + (Limits.STREAMED_PROOF_BYTES >> 30) + " GiB");
    }

    static ShardproofException brokeOff(IOException cause) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the request's body broke off", cause);
    }

    /** Says that what was read so far has been dealt with. */
    void nextPart() {
        inPart = 0;
    }

    /** Reads what is left, and returns the hash of all of it. */
    Hash finish() {
        byte[] buffer = new byte[8192];
        do {
            nextPart();
        } while (read(buffer, 0, buffer.length) >= 0);
        return hash.finish();
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        ShardproofException.require(
                inPart <= PART_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "an entry, marker or field of a proof is at most " + (PART_BYTES >> 10) + " KiB");
        int count;
        try {
            count = source.read(into, offset, length);
        } catch (IOException e) {
            throw brokeOff(e);
        }
        if (count > 0) {
            hash.update(into, offset, count);
            inPart += count;
            total += count;
            checkLength(total);
        }
        return count;
    }
}
