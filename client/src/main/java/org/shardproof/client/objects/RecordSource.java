package org.shardproof.client.objects;

import java.util.List;
import java.util.function.Function;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Where one operation gets an allocation's versions and records: from the ledger, or from the blobbers. */
public interface RecordSource {

    /** The allocation at its latest version. */
    Allocation latest();

    /**
     * Hands a directory's records to {@code verify}, which throws a {@link TreeChangedException} unless they are the ones that the
     * owner signed. A source that has several copies then tries the next.
     */
    <T> T directory(Allocation allocation, RemotePath path, Function<List<ObjectRecord>, T> verify);

    /** Each slot's state for an object or a directory. */
    List<Replies.Placement> placement(RemotePath path);

    /** Whether the ledger is in use, and may be asked for other things. */
    boolean hasLedger();

    /** Told of each version whose top directory has been read. */
    default void onRead(Allocation allocation) {}
}
