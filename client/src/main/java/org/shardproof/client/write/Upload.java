package org.shardproof.client.write;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.LongConsumer;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.ObjectChanges;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** Stores a local tree, in as many commits as its size takes. */
public final class Upload {
    private static final int FILES_AT_ONCE = 4;
    private static final int ROOTS_BYTES_PER_SLOT = 400;

    /** {@code problems} names the blobbers that missed a commit, which repair will catch up. */
    public record Result(int commits, List<String> problems) {}

    private final String allocationId;
    private final Peers peers;
    private final LongConsumer sent;
    private final Set<String> problems = new LinkedHashSet<>();

    public Upload(String allocationId, Peers peers, LongConsumer sent) {
        this.allocationId = allocationId;
        this.peers = peers;
        this.sent = sent;
    }

    /** Tries the tree's shape on the allocation's, so that a clash or a full directory is refused before any upload. */
    public static LocalTree rehearse(LocalTree tree, Catalog catalog) {
        Allocation allocation = catalog.allocation();
        Layout layout = allocation.layout();
        // Only the shape matters, so every file stands in as an empty one.
        List<ShardRoots> roots =
                Collections.nCopies(layout.slots(), new ShardHasher().finish().roots());
        String noBytes = Hashes.hex(Hashes.sha256());
        TreeEditor<ObjectRecord> editor = catalog.editor(path -> "");
        long used = allocation.version().size();
        for (LocalTree.Entry entry : tree.entries()) {
            if (entry.directory()) {
                editor.mkdir(entry.remote());
            } else {
                ObjectRecord replaced = editor.find(entry.remote());
                used += layout.shardSize(entry.size()) - (replaced == null ? 0 : replaced.size());
                editor.put(entry.remote(), id -> ObjectRecord.file(entry.remote(), id, 0, 0, noBytes, roots));
            }
        }
        ShardproofException.require(
                used <= layout.shardSize(allocation.size()),
                ErrorCode.MAX_ALLOCATION_SIZE,
                "this would take the allocation past its size of " + allocation.size() + " bytes");
        editor.finish();
        return tree;
    }

    public Result run(LocalTree tree, Layout layout) {
        int commits = 0;
        int stored = 0;
        for (List<LocalTree.Entry> batch : batches(tree.entries(), layout)) {
            try {
                commits += store(batch) ? 1 : 0;
            } catch (ShardproofException e) {
                throw stored == 0
                        ? e
                        : new ShardproofException(
                                e.code(),
                                "only " + stored + " of " + tree.entries().size() + " entries were stored: "
                                        + e.getMessage(),
                                e);
            }
            stored += batch.size();
        }
        return new Result(commits, List.copyOf(problems));
    }

    /** Cuts the entries so that each commit's records, with the ids of all their parents, fit one transaction. */
    private static List<List<LocalTree.Entry>> batches(List<LocalTree.Entry> entries, Layout layout) {
        List<List<LocalTree.Entry>> batches = new ArrayList<>();
        Set<String> paths = new HashSet<>();
        long bytes = 0;
        for (LocalTree.Entry entry : entries) {
            if (batches.isEmpty()
                    || batches.get(batches.size() - 1).size() == Limits.CHANGES_PER_COMMIT
                    || bytes > Limits.TRANSACTION_BYTES / 4) {
                batches.add(new ArrayList<>());
                paths.clear();
                bytes = 0;
            }
            batches.get(batches.size() - 1).add(entry);
            bytes += (long) ROOTS_BYTES_PER_SLOT * layout.slots();
            for (String path = entry.remote(); !path.isEmpty() && paths.add(path); path = RemotePath.parent(path)) {
                bytes += 3L * Json.bytes(path).length;
            }
        }
        return batches;
    }

    private boolean store(List<LocalTree.Entry> batch) {
        try (Connection connection = new Connection(peers.ledger().allocation(allocationId), peers)) {
            connection.each(member -> member.client().connect(connection.id()));
            Queue<String> directories = new ConcurrentLinkedQueue<>();
            Queue<ObjectChanges.StoredFile> files = new ConcurrentLinkedQueue<>();
            peers.parallel().drain(batch, FILES_AT_ONCE, entry -> {
                if (entry.directory()) {
                    connection.each(member -> member.client().mkdir(connection.id(), entry.remote()));
                    directories.add(entry.remote());
                } else {
                    files.add(new FileUpload(entry, connection, peers).run(sent));
                }
            });
            boolean changed = new Commit(allocationId, connection, peers)
                    .run(new ObjectChanges(List.of(), List.copyOf(directories), List.copyOf(files)));
            problems.addAll(connection.problems());
            return changed;
        }
    }
}
