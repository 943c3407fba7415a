package org.shardproof.batch;

import jakarta.batch.api.chunk.AbstractItemWriter;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.scrub.Scrubber;
import org.shardproof.core.blobber.ScrubReport;

/** Stores a chunk's findings together with the scrub's position. */
@Named
@Dependent
public class ScrubRecorder extends AbstractItemWriter {
    @Inject
    private CurrentScrub current;

    @Override
    public void writeItems(List<Object> checked) {
        ScrubScheduler scrubs = current.scrubs();
        scrubs.record(
                current.scrubber(),
                checked.stream().map(Scrubber.Checked.class::cast).toList());
        ScrubReport report = scrubs.status();
        current.setExitStatus(report.shards() + " shards read, " + report.damaged() + " damaged");
    }
}
