package org.shardproof.ledger.sampling;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** The ledger's own check of a blobber: first the blocks that it was accused over, then the rest of that task, and then others drawn at random. */
final class Recheck {
    /** {@code stalled} is the sample that got no answer, which ends the recheck. */
    record Result(int asked, List<Failure> failed, @Nullable Sample stalled) {}

    record Failure(Sample sample, @Nullable Finding finding) {}

    private Recheck() {}

    /** With no accusation to look into, the samples that were drawn are enough, if they are served. */
    static Result run(NodeContext node, TransactionScope<SamplingService> scope, SampleEntity row) {
        long wanted = row.isReport() ? 1 : node.settings().get(Setting.SAMPLING_RECHECK_SAMPLES);
        List<Sample> asked = new ArrayList<>(row.samples());
        Map<SampleTask.Blocks, Finding> found = new HashMap<>();
        List<Failure> failed = new ArrayList<>();
        boolean toppedUp = false;
        for (int i = 0; i < asked.size(); i++) {
            Sample sample = asked.get(i);
            Finding finding = found.get(sample.blocks());
            if (finding == null) {
                SampleTask task =
                        scope.read(sampling -> sampling.task(List.of(sample), node.id(), node.random(), node.wallet()));
                finding = node.clients()
                        .sample(task, node.settings().period(Setting.SAMPLING_TIMEOUT_MILLIS))
                        .finding();
                found.put(sample.blocks(), finding);
            }
            if (finding == Finding.NO_ANSWER) {
                return new Result(i + 1, failed, sample);
            } else if (finding != Finding.SERVED) {
                failed.add(new Failure(sample, finding));
            }
            long missing = wanted - asked.size();
            if (!toppedUp && missing > 0 && !(row.isTakenOver() && failed.isEmpty())) {
                asked.addAll(scope.read(sampling -> sampling.drawFor(row.blobberId(), missing, node.random())));
                toppedUp = true;
            }
        }
        return new Result(asked.size(), failed, null);
    }
}
