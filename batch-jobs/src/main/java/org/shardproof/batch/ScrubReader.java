package org.shardproof.batch;

import jakarta.batch.api.chunk.AbstractItemReader;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.scrub.Scrub;
import org.shardproof.blobber.scrub.Scrubs;

/** Reads the places of a blobber's files and directories, from where its database says the scrub has come to. */
@Named
@Dependent
public class ScrubReader extends AbstractItemReader {
    @Inject
    private CurrentScrub current;

    private final Deque<Scrub.Place> page = new ArrayDeque<>();
    private Scrub.@Nullable Place last;

    @Override
    public @Nullable Object readItem() {
        Scrubs scrubs = current.scrubs();
        if (page.isEmpty()) {
            page.addAll(current.scrub().after(last == null ? scrubs.place() : last));
        }
        last = page.poll();
        return last;
    }
}
