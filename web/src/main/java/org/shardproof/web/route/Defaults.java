package org.shardproof.web.route;

import static java.util.Objects.requireNonNull;

import java.lang.annotation.Annotation;

/** The annotations' default values, for a route that declares none and a request that has no route. */
public final class Defaults {
    public static final RequestLimits LIMITS = of(RequestLimits.class);
    public static final ErrorFormat ERROR_FORMAT = of(ErrorFormat.class);

    private Defaults() {}

    /** Java has no other way to make an instance of an annotation than to read it from a declaration. */
    @RequestLimits
    @ErrorFormat
    private static <A extends Annotation> A of(Class<A> type) {
        try {
            return requireNonNull(
                    Defaults.class.getDeclaredMethod("of", Class.class).getAnnotation(type));
        } catch (NoSuchMethodException e) {
            throw new LinkageError(e.getMessage(), e);
        }
    }
}
