package org.shardproof.batch;

import jakarta.batch.api.chunk.ItemProcessor;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import org.shardproof.blobber.scrub.Scrubber;

/** Checks one file or directory, at the throttled rate. */
@Named
@Dependent
public class ScrubChecker implements ItemProcessor {
    @Inject
    private CurrentScrub current;

    @Override
    public Object processItem(Object position) {
        return current.scrubber().check((Scrubber.Position) position);
    }
}
