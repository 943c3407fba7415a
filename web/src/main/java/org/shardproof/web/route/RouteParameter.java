package org.shardproof.web.route;

import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.QueryParam;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/**
 * A parameter in a query, a header or a form. It is required unless it has a {@link DefaultValue}. An empty value counts as
 * none. A file may always be left out, and is then empty.
 */
public record RouteParameter(
        String name, Place place, Class<?> type, @Nullable String defaultValue) {
    public enum Place {
        QUERY,
        HEADER,
        FORM
    }

    private static final Pattern NUMBER = Pattern.compile("-?[0-9]{1,18}");

    public static RouteParameter optional(String name, Place place) {
        return new RouteParameter(name, place, String.class, "");
    }

    public static RouteParameter required(String name, Place place) {
        return new RouteParameter(name, place, String.class, null);
    }

    /** Those of a resource method, or of a form's constructor, in their order. */
    static List<RouteParameter> allOf(Executable executable) {
        return Stream.of(executable.getParameters())
                .flatMap(parameter -> of(parameter).stream())
                .toList();
    }

    private static Optional<RouteParameter> of(java.lang.reflect.Parameter parameter) {
        DefaultValue otherwise = parameter.getAnnotation(DefaultValue.class);
        String defaultValue = otherwise == null ? null : otherwise.value();
        Class<?> type = parameter.getType();
        for (Annotation annotation : parameter.getAnnotations()) {
            if (annotation instanceof QueryParam query) {
                return Optional.of(new RouteParameter(query.value(), Place.QUERY, type, defaultValue));
            } else if (annotation instanceof HeaderParam header) {
                return Optional.of(new RouteParameter(header.value(), Place.HEADER, type, defaultValue));
            } else if (annotation instanceof FormParam field) {
                return Optional.of(new RouteParameter(field.value(), Place.FORM, type, defaultValue));
            }
        }
        return Optional.empty();
    }

    public boolean isFile() {
        return type == byte[].class;
    }

    public boolean isRequired() {
        return defaultValue == null && !isFile();
    }

    /** Converts what was sent to the parameter's type. A type that is not text, a number or a boolean is sent as JSON. */
    public Object parse(String sent) {
        String text = sent.isEmpty() ? defaultValue : sent;
        if (text == null) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, name + " is missing");
        } else if (type == String.class) {
            return text;
        } else if (type == long.class) {
            return number(name, text);
        } else if (type == boolean.class) {
            return isFirstOf(name, text, "true", "false");
        }
        return Json.parse(text, type);
    }

    public static long number(String name, String text) {
        ShardproofException.require(
                NUMBER.matcher(text).matches(), ErrorCode.INVALID_PARAMETERS, name + " must be a whole number");
        return Long.parseLong(text);
    }

    /** For a parameter that has two possible values. Left out, it has the second. */
    public static boolean isFirstOf(String name, String text, String first, String second) {
        ShardproofException.require(
                List.of("", first, second).contains(text),
                ErrorCode.INVALID_PARAMETERS,
                name + " is " + first + " or " + second);
        return text.equals(first);
    }
}
