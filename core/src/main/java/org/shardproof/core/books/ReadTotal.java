package org.shardproof.core.books;

import java.util.stream.LongStream;

/** The blocks that one blobber has redeemed for one reader and allocation. */
final class ReadTotal extends BookEntry {
    long blocks;

    @Override
    LongStream pools() {
        return LongStream.empty();
    }
}
