package org.shardproof.core.blobber;

import java.util.List;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/** Comes with a part of a file, and tells the primary which secondaries get its pieces, and what those must hash to. */
public record ForwardRequest(List<Target> targets) {
    public record Target(int slot, NodeId blobberId, Hash checksum) {}

    /** The slots that took their pieces. The client sends the others theirs itself. */
    public record Reply(List<Integer> slots) {}

    public static Hash checksum(byte[] pieces) {
        return Hash.of(Hashes.sha256(pieces));
    }
}
