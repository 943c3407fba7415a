package org.shardproof.core.blobber;

import java.util.List;
import org.shardproof.core.crypto.Hashes;

/** Comes with a part of a file, and tells the primary which secondaries get its pieces, and what those must hash to. */
public record ForwardRequest(List<Target> targets) {
    public record Target(int slot, String blobberId, String checksum) {}

    /** The slots that took their pieces. The client sends the others theirs itself. */
    public record Reply(List<Integer> slots) {}

    public static String checksum(byte[] pieces) {
        return Hashes.hex(Hashes.sha256(pieces));
    }
}
