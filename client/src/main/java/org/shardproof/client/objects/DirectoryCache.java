package org.shardproof.client.objects;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Directories that have been verified. A directory's record fixes all its children, so one with the same record is not read again. */
public final class DirectoryCache {
    /** A record takes about 3 KiB, so this is a tenth of the heap. */
    private static final int HEAP_BYTES_PER_RECORD = 32 << 10;

    record Listing(ObjectRecord directory, List<ObjectRecord> children) {}

    private final LruCache<RemotePath, Listing> listings = new LruCache<>(
            Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_RECORD,
            listing -> 1 + listing.children().size());

    void put(Listing listing) {
        listings.put(listing.directory().path(), listing);
    }

    /** The listing at that path, if its directory is the one that is wanted. Otherwise one is read, and kept. */
    Listing get(RemotePath path, Predicate<ObjectRecord> isWanted, Supplier<Listing> read) {
        Listing listing = listings.get(path);
        if (listing == null || !isWanted.test(listing.directory())) {
            listing = read.get();
            listings.put(path, listing);
        }
        return listing;
    }
}
