package org.shardproof.web.route;

import jakarta.ws.rs.HttpMethod;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The routes of some resources, for code that runs before JAX-RS has matched a request, or without it. */
public final class RouteTable {
    private final List<Route> routes;

    public RouteTable(Collection<Class<?>> resources) {
        this.routes = resources.stream()
                .flatMap(resource -> Stream.of(resource.getMethods()))
                .filter(method -> Route.verbOf(method).isPresent())
                .map(Route::of)
                .sorted(Comparator.comparing(Route::path).thenComparing(Route::verb))
                .toList();
    }

    public List<Route> all() {
        return routes;
    }

    /** Takes the path as it is, without decoding it. Like JAX-RS, it answers HEAD with the route for GET. */
    public Optional<Route> find(String verb, String path) {
        String served = verb.equals(HttpMethod.HEAD) ? HttpMethod.GET : verb;
        return routes.stream()
                .filter(route ->
                        route.verb().equals(served) && route.match(path).isPresent())
                .findFirst();
    }
}
