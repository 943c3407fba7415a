package org.shardproof.web.request;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.host.HostedNodes;
import org.shardproof.ledger.Ledger;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.Route;
import org.shardproof.web.route.RouteParameter;

/**
 * One request: the node that its path names, its sender's credentials, its parameters, and what the sender was granted. The
 * authentication filter makes it, and hands it on as a property of the request.
 */
public final class NodeRequest {
    /** The attribute in which the admission filter leaves a {@link LongConsumer} that reserves heap. */
    public static final String HEAP = NodeRequest.class.getName() + ".heap";

    private static final String PROPERTY = NodeRequest.class.getName();

    private final ContainerRequestContext http;
    private final Route route;
    private final HostedNodes nodes;
    private final Credentials credentials;
    private final Map<String, String> parameters = new HashMap<>();
    private final Map<String, byte[]> files = new HashMap<>();
    private final Map<Class<?>, Object> grants = new HashMap<>();
    private boolean delayed;
    private boolean verified;

    private NodeRequest(ContainerRequestContext http, Route route, HostedNodes nodes) {
        this.http = http;
        this.route = route;
        this.nodes = nodes;
        this.credentials = new Credentials(http.getMethod(), pathBelowNode(http.getUriInfo()), this::header);
        http.getUriInfo()
                .getQueryParameters()
                .forEach((name, values) -> values.forEach(value -> addField(name, value)));
        for (String name : Headers.DOWNLOAD_PARAMETERS) {
            String value = http.getHeaders().getFirst(name);
            if (value != null) {
                // The container reads a header's bytes as Latin-1.
                parameters.put(name, new String(value.getBytes(ISO_8859_1), UTF_8));
            }
        }
    }

    public static NodeRequest begin(ContainerRequestContext http, Route route, HostedNodes nodes) {
        NodeRequest request = new NodeRequest(http, route, nodes);
        http.setProperty(PROPERTY, request);
        return request;
    }

    public static NodeRequest of(ContainerRequestContext http) {
        return (NodeRequest) requireNonNull(http.getProperty(PROPERTY));
    }

    public static NodeRequest of(HttpServletRequest http) {
        return (NodeRequest) requireNonNull(http.getAttribute(PROPERTY));
    }

    public Route route() {
        return route;
    }

    public HostedNodes nodes() {
        return nodes;
    }

    public String nodeName() {
        return pathParameter("node");
    }

    /** The node that the path names, if it is running. A drill's delay is applied here, once. */
    public <N extends Node> N node(Class<N> role) {
        Duration delay = nodes.delayOf(nodeName());
        if (!delayed && !delay.isZero()) {
            delayed = true;
            Parallel.pause(delay);
        }
        return nodes.running(nodeName(), role);
    }

    /**
     * Refuses a request that is meant for another ledger, whose sender would take "no such allocation" for the truth. To
     * that sender, its own ledger is unavailable.
     */
    public void checkLedger() {
        String meant = header(Headers.LEDGER);
        if (meant.isEmpty()) {
            return;
        }
        NodeContext here = nodes.hosted(nodeName(), Ledger.class).context();
        if (!meant.equals(here.id().hex())) {
            throw new ShardproofException(
                    ErrorCode.UNAVAILABLE,
                    "another ledger answers at this address, with the key "
                            + here.wallet().publicKey().hex()
                            + "; if yours has moved, 'shardproof connect' takes its new address, and if this one replaces it, 'shardproof connect "
                            + here.url() + " --new-ledger' switches to it");
        }
    }

    public Credentials credentials() {
        return credentials;
    }

    public boolean isUserInRole(String role) {
        return http.getSecurityContext().isUserInRole(role);
    }

    /** Keeps what an access rule has found out, for the resource. */
    public void grant(Record value) {
        grants.put(value.getClass(), value);
    }

    /** Fails if the route's access rule gives no such thing, so that a wrong rule does not open the route. */
    public <T extends Record> T granted(Class<T> type) {
        return type.cast(requireNonNull(grants.get(type), () -> route + " has no rule that grants " + type));
    }

    /**
     * Reads the form, if the route takes one, and checks all parameters against the signature. Authenticate the sender first,
     * since a form may be large.
     */
    public void verifyParameters() {
        if (verified) {
            return;
        }
        String type = header(HttpHeaders.CONTENT_TYPE);
        if (!route.formFields().isEmpty() && type.toLowerCase(Locale.ROOT).startsWith(MediaType.MULTIPART_FORM_DATA)) {
            files.putAll(Multipart.read(type, header(Headers.SHARD_SPAN), body(), this::addField));
        }
        credentials.checkCovers(parameters);
        verified = true;
    }

    /** For a reply whose length shows only once the sender is admitted. It waits until there is room. */
    public void reserveHeap(long bytes) {
        ((LongConsumer) requireNonNull(http.getProperty(HEAP))).accept(Math.min(bytes, RequestLimits.TREE_BYTES));
    }

    public RequestBody body() {
        return body(http.getEntityStream());
    }

    /** For a reader, which is handed the stream. */
    public RequestBody body(InputStream stream) {
        String length = header(HttpHeaders.CONTENT_LENGTH);
        boolean known = !length.isEmpty() && header("Transfer-Encoding").isEmpty();
        return new RequestBody(
                stream,
                known ? RouteParameter.number(HttpHeaders.CONTENT_LENGTH, length) : -1,
                route.limits().maxBodyBytes());
    }

    public String pathParameter(String name) {
        return http.getUriInfo().getPathParameters().getFirst(name);
    }

    /** From the query, the form or the signed headers. It is empty if it was left out. */
    public String parameter(String name) {
        return parameters.getOrDefault(name, "");
    }

    /** Whether it was sent at all, even empty. */
    public boolean has(String name) {
        return parameters.containsKey(name);
    }

    public String requiredParameter(String name) {
        return Parameters.require(name, parameter(name));
    }

    public byte[] file(String name) {
        return files.getOrDefault(name, new byte[0]);
    }

    private String header(String name) {
        return requireNonNullElse(http.getHeaders().getFirst(name), "");
    }

    /** The signature does not say where a parameter was, so a header's name elsewhere would hide it from the resource. */
    private void addField(String name, String value) {
        ShardproofException.require(
                !Headers.DOWNLOAD_PARAMETERS.contains(name), ErrorCode.INVALID_PARAMETERS, name + " must be a header");
        ShardproofException.require(
                parameters.put(name, value) == null, ErrorCode.INVALID_PARAMETERS, name + " is given twice");
    }

    private static String pathBelowNode(UriInfo uri) {
        return uri.getPathSegments().stream()
                .skip(2)
                .map(segment -> "/" + segment.getPath())
                .collect(Collectors.joining());
    }
}
