package org.shardproof.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.Json;
import org.shardproof.node.Credentials;

/** One request to a node: its sender, and its parameters from query, form and headers alike. */
final class Call {
    private static final int FILE_BYTES = Limits.BLOCKS_PER_UPLOAD * Limits.BLOCK_BYTES;

    private final HttpServletRequest request;
    private final Credentials credentials;
    private final Map<String, String> parameters = new HashMap<>();
    private byte[] file = new byte[0];

    Call(HttpServletRequest request, UriInfo uri) {
        this.request = request;
        String route = uri.getPathSegments().stream()
                .skip(2)
                .map(segment -> "/" + segment.getPath())
                .collect(Collectors.joining());
        this.credentials = new Credentials(
                request.getMethod(), route, name -> Objects.requireNonNullElse(request.getHeader(name), ""));
        uri.getQueryParameters().forEach((name, values) -> values.forEach(value -> add(name, value)));
        for (String name : Headers.DOWNLOAD_PARAMETERS) {
            String value = request.getHeader(name);
            if (value != null) {
                // The container reads a header's bytes as Latin-1.
                add(name, new String(value.getBytes(StandardCharsets.ISO_8859_1), UTF_8));
            }
        }
    }

    static Response json(Object body) {
        return Response.ok(Json.bytes(body), MediaType.APPLICATION_JSON_TYPE).build();
    }

    Credentials credentials() {
        return credentials;
    }

    /** Reads the form, if there is one, and checks all parameters against the signature. Admit the sender first. */
    Call signed() {
        String type = request.getContentType();
        if (type != null && type.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")) {
            Multipart.read(type, body(FILE_BYTES + Limits.TRANSACTION_BYTES / 2), (name, bytes) -> {
                if (name.equals("uploadFile")) {
                    file = bytes;
                } else {
                    add(name, new String(bytes, UTF_8));
                }
            });
            ShardproofException.require(
                    file.length <= FILE_BYTES,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a request carries at most " + Limits.BLOCKS_PER_UPLOAD + " blocks");
        }
        credentials.checkCovers(parameters);
        return this;
    }

    byte[] body(int limit) {
        String tooLong = "the request's body is longer than " + limit + " bytes";
        ShardproofException.require(request.getContentLengthLong() <= limit, ErrorCode.LIMIT_EXCEEDED, tooLong);
        try {
            byte[] body = request.getInputStream().readNBytes(limit + 1);
            ShardproofException.require(body.length <= limit, ErrorCode.LIMIT_EXCEEDED, tooLong);
            return body;
        } catch (IOException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the request's body broke off", e);
        }
    }

    byte[] file() {
        return file;
    }

    String optional(String name) {
        return parameters.getOrDefault(name, "");
    }

    String required(String name) {
        ShardproofException.require(!optional(name).isEmpty(), ErrorCode.INVALID_PARAMETERS, name + " is missing");
        return optional(name);
    }

    long number(String name, long otherwise) {
        String value = optional(name);
        ShardproofException.require(
                value.matches("(-?[0-9]{1,18})?"), ErrorCode.INVALID_PARAMETERS, name + " must be a whole number");
        return value.isEmpty() ? otherwise : Long.parseLong(value);
    }

    <T> T parsed(String name, Class<T> type) {
        return Json.parse(required(name), type);
    }

    private void add(String name, String value) {
        ShardproofException.require(
                parameters.put(name, value) == null, ErrorCode.INVALID_PARAMETERS, name + " is given twice");
    }
}
