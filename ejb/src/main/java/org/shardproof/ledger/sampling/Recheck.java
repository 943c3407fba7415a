package org.shardproof.ledger.sampling;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** The ledger's own check of a blobber: first the blocks that it was accused over, and then others drawn at random. */
final class Recheck {
    /** {@code stalled} is the sample that got no answer, which ends the recheck. */
    record Result(int asked, List<Failure> failed, @Nullable Sample stalled) {}

    record Failure(Sample sample, @Nullable Finding finding) {}

    private Recheck() {}

    static Result run(NodeContext node, TransactionScope<SamplingService> scope, SampleEntity row) {
        long wanted = row.isReport() ? 1 : node.settings().get(Setting.SAMPLING_RECHECK_SAMPLES);
        List<Failure> failed = new ArrayList<>();
        int asked = 0;
        Optional<Sample> next = row.sample();
        while (next.isPresent()) {
            Sample sample = next.get();
            SampleTask task = scope.read(sampling -> sampling.task(sample, node.id(), node.random(), node.wallet()));
            Finding finding = node.clients()
                    .sample(task, node.settings().period(Setting.SAMPLING_TIMEOUT_MILLIS))
                    .finding();
            asked++;
            if (finding == Finding.NO_ANSWER) {
                return new Result(asked, failed, sample);
            } else if (finding != Finding.SERVED) {
                failed.add(new Failure(sample, finding));
            }
            // With no accusation to look into, one sample that is served is enough.
            next = asked < wanted && !(row.isTakenOver() && failed.isEmpty())
                    ? scope.read(sampling -> sampling.drawFor(row.blobberId(), node.random()))
                    : Optional.empty();
        }
        return new Result(asked, failed, null);
    }
}
