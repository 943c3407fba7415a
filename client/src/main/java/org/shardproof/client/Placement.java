package org.shardproof.client;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeInfo;

/**
 * Which blobbers hold an allocation, and in what layout. Either change can be interrupted at any point, and the same call then goes
 * on. For a protected allocation the first call gives notice, and it fails until that is due. Blobbers are given by name or id.
 */
public final class Placement {
    /** {@code from} and {@code to} are the blobbers' names. */
    public record Replaced(int slot, String from, String to) {}

    /** {@code id} is the allocation's from now on. {@code sent} counts the bytes that this call copied, before parity. */
    public record Recoded(String id, int data, int parity, long sent) {}

    private final AllocationAccess access;

    Placement(AllocationAccess access) {
        this.access = access;
    }

    /**
     * Has the network move a blobber's slot to {@code with}, or if that is null to one that the ledger chooses, and waits for that.
     * No data passes through this machine. Naming the same blobber twice calls its replacement off.
     */
    public Replaced replaceBlobber(String blobber, @Nullable String with, boolean allowSameMachine) {
        return new BlobberReplacement(access.requireOwner()).run(blobber, with, allowSameMachine);
    }

    /**
     * Copies the allocation through this machine's memory into one with that layout, which takes its place. Its history, shares and
     * settings go along, and its earlier ids lead to the new one. Writes are refused only while the last changes are copied.
     * {@code blobbers} is empty for the ledger to choose.
     */
    public Recoded recode(Layout layout, List<String> blobbers, boolean allowSameMachine, Progress progress) {
        List<NodeId> ids = blobbers.stream()
                .map(name -> idOf(name, access.clients().ledger()))
                .toList();
        return new Recoding(access.requireOwner()).run(layout, ids, allowSameMachine, progress);
    }

    /** Cancels the copy of an interrupted {@link #recode}, and withdraws its notice. Returns whether there was one. */
    public boolean abortRecode() {
        return new Recoding(access.requireOwner()).abort();
    }

    /** Asks the network for the id of the allocation that has the files now. */
    public String currentId() {
        return current().id().hex();
    }

    /** The id that it had before any recode. */
    public String firstId() {
        return current().firstId().hex();
    }

    private Allocation current() {
        try (ReadSession session = access.openToReport()) {
            return session.objects().allocation();
        }
    }

    static NodeId idOf(String nameOrId, LedgerClient ledger) {
        String wanted = nameOrId.strip();
        return ledger.nodes().stream()
                .filter(node -> node.id().hex().equals(wanted) || node.name().equals(wanted))
                .map(NodeInfo::id)
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        "there is no blobber named '" + nameOrId + "'; 'shardproof status' lists them"));
    }
}
