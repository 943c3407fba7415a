package org.shardproof.ledger.sampling;

import java.util.List;
import org.shardproof.core.TaskState;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;

/**
 * What a checker's answer comes to, without its megabytes. {@code blocks} are those that it has shown if they were served, and
 * otherwise the one that is in question.
 */
record Check(Result result, List<SampleTask.Blocks> blocks) {
    enum Result {
        PENDING,
        SERVED,
        /** The checker says that it was served, and cannot show it. */
        UNPROVED,
        ACCUSED
    }

    static Check of(SampleTask task, SampleStatus status) {
        List<SampleTask.Blocks> asked = task.samples();
        if (!status.status().hasEnded()) {
            return new Check(Result.PENDING, List.of());
        } else if (status.status() != TaskState.SUCCESS) {
            return new Check(Result.ACCUSED, List.of(asked.get(Math.floorMod(status.failedAt(), asked.size()))));
        }
        List<RangeProof> proofs = status.proofs();
        int shown = 0;
        while (shown < Math.min(asked.size(), proofs.size()) && asked.get(shown).areProvedBy(proofs.get(shown))) {
            shown++;
        }
        return shown > 0 && shown == Math.min(asked.size(), proofs.size())
                ? new Check(Result.SERVED, asked.subList(0, shown))
                : new Check(Result.UNPROVED, List.of(asked.get(shown)));
    }
}
