package org.shardproof.web.route;

import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A resource method, with what its annotations declare. */
public final class Route {
    private static final Pattern VARIABLE = Pattern.compile("\\{(\\w+)(?:: *([^}]+))?}");
    private static final Map<Method, Route> BY_METHOD = new ConcurrentHashMap<>();

    private final Method method;
    private final String verb;
    private final String path;
    private final Pattern pattern;
    private final List<String> pathParameters;
    private final List<RouteParameter> parameters;
    private final @Nullable Class<?> bodyType;
    private final List<RouteParameter> formFields;

    private Route(Method method) {
        this.method = method;
        this.verb = verbOf(method).orElseThrow();
        this.path = Stream.<AnnotatedElement>of(method.getDeclaringClass(), method)
                .flatMap(part -> Stream.ofNullable(part.getAnnotation(Path.class)))
                .map(Path::value)
                .collect(Collectors.joining("/"))
                .replace("//", "/");
        this.pattern = Pattern.compile(VARIABLE.matcher(path)
                        .replaceAll(variable -> Matcher.quoteReplacement(
                                "(?<" + variable.group(1) + ">" + requireNonNullElse(variable.group(2), "[^/]+") + ")"))
                + "/?");
        this.pathParameters = VARIABLE.matcher(path)
                .results()
                .map(variable -> variable.group(1))
                .toList();
        this.parameters = RouteParameter.allOf(method);
        this.bodyType = Stream.of(method.getParameters())
                .filter(parameter -> parameter.getAnnotations().length == 0)
                .findFirst()
                .map(java.lang.reflect.Parameter::getType)
                .orElse(null);
        this.formFields = bodyType != null && MultipartForm.class.isAssignableFrom(bodyType)
                ? RouteParameter.allOf(bodyType.getDeclaredConstructors()[0])
                : List.of();
    }

    public static Route of(Method resourceMethod) {
        return BY_METHOD.computeIfAbsent(resourceMethod, Route::new);
    }

    /** Empty for a method that is not a resource method. */
    static Optional<String> verbOf(Method method) {
        return Stream.of(method.getAnnotations())
                .flatMap(annotation ->
                        Stream.ofNullable(annotation.annotationType().getAnnotation(HttpMethod.class)))
                .map(HttpMethod::value)
                .findFirst();
    }

    public Method method() {
        return method;
    }

    public String verb() {
        return verb;
    }

    /** The template, such as {@code /nodes/{node}/health}. */
    public String path() {
        return path;
    }

    public List<String> pathParameters() {
        return pathParameters;
    }

    /** Those in the query and the headers. */
    public List<RouteParameter> parameters() {
        return parameters;
    }

    /** The type of the method's entity parameter. */
    public Optional<Class<?>> bodyType() {
        return Optional.ofNullable(bodyType);
    }

    /** Empty unless the body is a {@link MultipartForm}. */
    public List<RouteParameter> formFields() {
        return formFields;
    }

    public RequestLimits limits() {
        return requireNonNullElse(method.getAnnotation(RequestLimits.class), Defaults.LIMITS);
    }

    /** The path parameters, if the path is this route's. */
    public Optional<Map<String, String>> match(String requestPath) {
        Matcher matcher = pattern.matcher(requestPath);
        return matcher.matches()
                ? Optional.of(pathParameters.stream().collect(Collectors.toMap(name -> name, matcher::group)))
                : Optional.empty();
    }

    @Override
    public String toString() {
        return verb + " " + path;
    }
}
