package org.shardproof.core.books;

import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.Role;

/** The role in which the operator lets a key take part, or none once it is expelled. */
final class Admission extends BookEntry {
    @Nullable
    Role role;

    @Override
    LongStream pools() {
        return LongStream.empty();
    }
}
