package org.shardproof.web;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Describes a route for OpenAPI. Parameters are read through {@link NodeRequest}, so that the signature covers them, and no scan
 * could find them. Their names are separated by spaces, and a required one ends in an exclamation mark.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@interface Route {
    enum On {
        LEDGER,
        BLOBBER,
        VALIDATOR,
        HOST
    }

    On on();

    String does();

    /** Who must sign the request, if anybody. */
    String by() default "";

    String query() default "";

    String form() default "";

    String headers() default "";

    Class<?> body() default void.class;

    Class<?> reply() default void.class;
}
