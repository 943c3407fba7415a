package org.shardproof.core.books;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.stream.LongStream;

/**
 * One entry of the books. Its fields, in order of their JSON names, are its stored form. Checkpoints hash that, so a
 * field keeps its JSON name when it is renamed.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY, getterVisibility = JsonAutoDetect.Visibility.NONE)
@JsonPropertyOrder(alphabetic = true)
abstract class BookEntry {
    /** Every pool of coins in the entry. */
    abstract LongStream pools();
}
