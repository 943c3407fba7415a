package org.shardproof.blobber;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.repair.RepairOrder;

/** Only notes which jobs were started. A test does their work, and says how they ended. */
public final class FakeJobs implements BlobberJobs {
    final List<String> started = new ArrayList<>();
    State state = State.RUNNING;
    public boolean broken;

    @Override
    public long start(String blobberName, RepairOrder order) {
        maintain();
        started.add(order.id());
        return started.size();
    }

    @Override
    public long startScrub(String blobberName) {
        maintain();
        started.add("scrub");
        return started.size();
    }

    @Override
    public long restart(long executionId) {
        started.add(started.get((int) executionId - 1));
        return started.size();
    }

    @Override
    public void stop(long executionId) {
        state = State.INTERRUPTED;
    }

    @Override
    public State state(long executionId, String subject) {
        return state;
    }

    @Override
    public void maintain() {
        if (broken) {
            throw new ShardproofException(ErrorCode.UNAVAILABLE, "the job repository is broken");
        }
    }
}
