package org.shardproof.core;

/**
 * An id, hash or path that travels as plain text. Its {@code toString} is that text, so it is written as itself in JSON, in
 * signed texts and in messages.
 *
 * <p>Making one does not check its spelling. Messages bring whatever their sender wrote, a signature covers exactly that, and the
 * rule that reads the message decides how a malformed value is refused. Züs writes "none" as the empty text, which is each type's
 * {@code NONE}.
 */
public interface TextValue {
    default boolean isEmpty() {
        return toString().isEmpty();
    }
}
