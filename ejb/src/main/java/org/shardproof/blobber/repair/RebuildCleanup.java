package org.shardproof.blobber.repair;

import java.util.function.Consumer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.id.AllocationId;

/** Sees to what a rebuild leaves behind once its repair order is closed. */
public final class RebuildCleanup {
    private final LocalSlots localSlots;
    private final StagingArea staging;
    private final Consumer<AllocationId> noteLeftovers;

    public RebuildCleanup(LocalSlots localSlots, StagingArea staging, Consumer<AllocationId> noteLeftovers) {
        this.localSlots = localSlots;
        this.staging = staging;
        this.noteLeftovers = noteLeftovers;
    }

    /** For a rebuild whose job no longer runs. What an unfinished one has fetched stays for now, since it may be the last copy. */
    void after(RebuildEntity task, boolean completed) {
        staging.discard(task.allocationId(), task.repairId());
        if (!completed && localSlots.terms(task.allocationId()).isPresent()) {
            noteLeftovers.accept(task.allocationId());
        }
    }
}
