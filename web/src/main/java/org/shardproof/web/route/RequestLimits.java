package org.shardproof.web.route;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.shardproof.core.Limits;

/** What a request to this route may take of the server. A route that has no such annotation gets the defaults. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface RequestLimits {
    /** The most that is reserved for a reply that holds a directory tree. */
    long TREE_BYTES = 32 << 20;

    /** The largest reply that is one page of a list. */
    long PAGE_BYTES = 4 << 20;

    /** A request with more than a small body is never {@code CONTROL}, and counts as {@code CLIENT} instead. */
    TrafficClass traffic() default TrafficClass.CLIENT;

    long maxBodyBytes() default Limits.SMALL_BODY_BYTES;

    /** How many times the body's size is reserved on the heap. It is 0 for a body that is streamed. */
    int bodyCopies() default 1;

    /** The heap that is reserved for the reply, whose real size is not known in advance. */
    long replyBytes() default 0;

    /** Whether the reply has as many blocks as the header {@code X-Num-Blocks} asks for. */
    boolean replyInBlocks() default false;
}
