package org.shardproof.batch;

import jakarta.batch.api.chunk.ItemProcessor;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.scrub.Scrub;

/** Checks one file or directory, at the throttled rate. */
@Named
@Dependent
public class ScrubChecker implements ItemProcessor {
    @Inject
    private CurrentScrub current;

    private @Nullable Scrub scrub;

    @Override
    public Object processItem(Object place) {
        if (scrub == null) {
            scrub = current.scrubs().open();
        }
        return scrub.check((Scrub.Place) place);
    }
}
