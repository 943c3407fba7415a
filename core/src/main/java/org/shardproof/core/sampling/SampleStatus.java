package org.shardproof.core.sampling;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.merkle.RangeProof;

/**
 * How far a checker is with a task. One that says the blocks were served shows them, so it cannot cover for a blobber. If the
 * blobber was slow, {@code more} ends early. {@code failedAt} is the index of the sample that was not served.
 */
public record SampleStatus(
        TaskState status,
        @Nullable Finding finding,
        @Nullable RangeProof proof,
        List<RangeProof> more,
        int failedAt) {
    public static SampleStatus of(TaskState state) {
        return new SampleStatus(state, null, null, List.of(), 0);
    }

    public static SampleStatus served(List<RangeProof> proofs) {
        return new SampleStatus(TaskState.SUCCESS, Finding.SERVED, proofs.get(0), proofs.subList(1, proofs.size()), 0);
    }

    public static SampleStatus failed(Finding finding, int index) {
        return new SampleStatus(TaskState.ERROR, finding, null, List.of(), index);
    }

    public List<RangeProof> proofs() {
        return proof == null
                ? List.of()
                : Stream.concat(Stream.of(proof), more.stream()).toList();
    }
}
