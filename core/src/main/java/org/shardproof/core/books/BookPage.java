package org.shardproof.core.books;

import java.util.List;
import java.util.stream.LongStream;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** Entries of the books after a round, in order of key. {@code next} starts the following page, or is empty. */
public record BookPage(long round, List<Line> entries, String next) {
    public static final int LINES = 100;

    /** {@code json} is the entry in its stored form. */
    public record Line(String key, String json) {
        /** Every pool of coins in the entry. */
        public LongStream pools() {
            return EntryKind.ofKey(key).parse(json).pools();
        }

        /** Such as "account 1f3a…". */
        public String subject() {
            return (EntryKind.ofKey(key).noun() + " " + key.substring(1)).strip();
        }

        /** One step of a checkpoint's hash, which runs over all lines in order, from the empty text. */
        public Hash hashOnto(Hash before) {
            return Hashes.sha3(Hashes.join(before, key, json));
        }
    }

    public static BookPage of(long round, List<Line> entries) {
        return new BookPage(
                round,
                entries,
                entries.size() < LINES ? "" : entries.get(entries.size() - 1).key());
    }
}
