package org.shardproof.core.sampling;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.merkle.RangeProof;

/** How far a checker is with a task. One that says the blocks were served shows them, so it cannot cover for a blobber. */
public record SampleStatus(
        TaskState status,
        @Nullable Finding finding,
        @Nullable RangeProof proof) {
    public static SampleStatus of(TaskState state) {
        return new SampleStatus(state, null, null);
    }

    public static SampleStatus served(RangeProof proof) {
        return new SampleStatus(TaskState.SUCCESS, Finding.SERVED, proof);
    }

    public static SampleStatus failed(Finding finding) {
        return new SampleStatus(TaskState.ERROR, finding, null);
    }
}
