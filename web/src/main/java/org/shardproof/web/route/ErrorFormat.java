package org.shardproof.web.route;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** How a route reports a failure, where a Züs client expects something other than JSON with a code and a message. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface ErrorFormat {
    enum Body {
        JSON,
        JSON_WITHOUT_CODE,
        TEXT
    }

    Body value() default Body.JSON;

    /** The HTTP status for the code {@code not_found}. */
    int notFoundStatus() default 400;
}
