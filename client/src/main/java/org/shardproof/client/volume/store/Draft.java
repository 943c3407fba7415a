package org.shardproof.client.volume.store;

import java.util.List;
import org.shardproof.client.volume.format.Head;
import org.shardproof.core.tree.RemotePath;

/**
 * What a write makes of the latest state. Another root makes it a new version, and any other change a new revision.
 *
 * @param undoable false for a version that {@code rollback} must not undo
 * @param removed the objects that go in the same commit
 */
public record Draft(Head head, boolean undoable, List<RemotePath> removed) {
    public static Draft of(Head head) {
        return new Draft(head, true, List.of());
    }
}
