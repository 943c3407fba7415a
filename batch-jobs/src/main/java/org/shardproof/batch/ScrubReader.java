package org.shardproof.batch;

import jakarta.batch.api.chunk.AbstractItemReader;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.scrub.Scrubber;

/** Lists a blobber's files and directories, starting from the position that its database has for the scrub. */
@Named
@Dependent
public class ScrubReader extends AbstractItemReader {
    @Inject
    private CurrentScrub current;

    private final Deque<Scrubber.Position> page = new ArrayDeque<>();
    private Scrubber.@Nullable Position last;

    @Override
    public @Nullable Object readItem() {
        ScrubScheduler scrubs = current.scrubs();
        if (page.isEmpty()) {
            page.addAll(current.scrubber().after(last == null ? scrubs.position() : last));
        }
        last = page.poll();
        return last;
    }
}
