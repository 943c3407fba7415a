package org.shardproof.client;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.ProviderInfo;

/**
 * Which blobbers hold an allocation, and in what layout. Either change can be interrupted at any point, and the same call then goes
 * on. For a protected allocation the first call gives notice, and it fails until that is due. Blobbers are given by name or id.
 */
public final class Placement {
    /** {@code from} and {@code to} are the blobbers' names. */
    public record Replaced(int slot, String from, String to) {}

    private final AllocationAccess access;

    Placement(AllocationAccess access) {
        this.access = access;
    }

    /**
     * Has the network move a blobber's slot to {@code with}, or if that is null to one that the ledger chooses, and waits for that.
     * No data passes through this machine. Naming the same blobber twice calls its replacement off.
     */
    public Replaced replaceBlobber(String blobber, @Nullable String with, boolean allowSameMachine) {
        return new BlobberReplacement(access).run(blobber, with, allowSameMachine);
    }

    static NodeId idOf(String nameOrId, LedgerClient ledger) {
        String wanted = nameOrId.strip();
        return ledger.providers().stream()
                .filter(node -> node.id().hex().equals(wanted) || node.name().equals(wanted))
                .map(ProviderInfo::id)
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "there is no blobber named '" + nameOrId + "'; 'shardproof status' lists them"));
    }
}
