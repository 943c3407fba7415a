package org.shardproof.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.core.UriInfo;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.auth.Credentials;

/** One request to a node: its sender, and its parameters from query, form and headers alike. */
final class NodeRequest {
    static final String SHARD = "uploadFile";
    static final String THUMBNAIL = "uploadThumbnailFile";
    static final int SMALL_FORM_BYTES = Limits.SMALL_BODY_BYTES;
    static final int OWNERS_FORM_BYTES = Limits.BODY_BYTES;

    private static final int FILE_BYTES = Limits.BLOCKS_PER_UPLOAD * Limits.BLOCK_BYTES;

    private static final Pattern SPAN = Pattern.compile("([0-9]{1,8})\\+([0-9]{1,8})");

    private record Form(byte[] rest, byte[] shard) {}

    private final HttpServletRequest request;
    private final Credentials credentials;
    private final Map<String, String> parameters = new HashMap<>();
    private final Map<String, byte[]> files = new HashMap<>();

    NodeRequest(HttpServletRequest request, UriInfo uri) {
        this.request = request;

        this.credentials = new Credentials(
                request.getMethod(), route(uri), name -> Objects.requireNonNullElse(request.getHeader(name), ""));
        uri.getQueryParameters().forEach((name, values) -> values.forEach(value -> add(name, value)));
        for (String name : Headers.DOWNLOAD_PARAMETERS) {
            String value = request.getHeader(name);
            if (value != null) {
                // The container reads a header's bytes as Latin-1.
                add(name, new String(value.getBytes(StandardCharsets.ISO_8859_1), UTF_8));
            }
        }
    }

    /** The path below the node's URL. */
    static String route(UriInfo uri) {
        return uri.getPathSegments().stream()
                .skip(2)
                .map(segment -> "/" + segment.getPath())
                .collect(Collectors.joining());
    }

    static Response json(Object body) {
        return whole(List.of(Json.bytes(body)), MediaType.APPLICATION_JSON_TYPE);
    }

    static Response bytes(byte[] body) {
        return whole(List.of(body), MediaType.APPLICATION_OCTET_STREAM_TYPE);
    }

    /** With its length, so that a reply that was cut off is not taken for a wrong one. */
    static Response whole(List<byte[]> parts, MediaType type) {
        StreamingOutput body = out -> {
            for (byte[] part : parts) {
                out.write(part);
            }
        };
        return Response.ok(body, type)
                .header(
                        HttpHeaders.CONTENT_LENGTH,
                        parts.stream().mapToLong(part -> part.length).sum())
                .build();
    }

    Credentials credentials() {
        return credentials;
    }

    /** Reads the form, if there is one, and checks all parameters against the signature. Admit the sender first. */
    NodeRequest signed(int formBytes) {
        String type = request.getContentType();
        if (type != null && type.toLowerCase(Locale.ROOT).startsWith("multipart/form-data")) {
            Form form = readForm(formBytes);
            Multipart.read(type, form.rest(), (name, bytes) -> {
                if (name.equals(SHARD) || name.equals(THUMBNAIL)) {
                    files.put(name, bytes);
                } else {
                    add(name, new String(bytes, UTF_8));
                }
            });
            if (form.shard().length > 0) {
                ShardproofException.require(
                        files.containsKey(SHARD) && file(SHARD).length == 0,
                        ErrorCode.INVALID_PARAMETERS,
                        Headers.SHARD_SPAN + " is not where " + SHARD + " is");
                files.put(SHARD, form.shard());
            }
            ShardproofException.require(
                    file(SHARD).length <= FILE_BYTES,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a request carries at most " + Limits.BLOCKS_PER_UPLOAD + " blocks");
        }
        credentials.checkCovers(parameters);
        return this;
    }

    /** A shard that the sender has pointed out goes straight into its array, and the parser gets the form without it. */
    private Form readForm(int limit) {
        Matcher span = SPAN.matcher(credentials.header(Headers.SHARD_SPAN));
        long length = request.getContentLengthLong();
        if (!span.matches() || length < 0 || length > limit) {
            return new Form(body(limit), new byte[0]);
        }
        int offset = Integer.parseInt(span.group(1));
        int size = Integer.parseInt(span.group(2));
        ShardproofException.require(
                offset + size <= length, ErrorCode.INVALID_PARAMETERS, Headers.SHARD_SPAN + " lies outside the body");
        Form form = new Form(new byte[(int) length - size], new byte[size]);
        try {
            DataInputStream in = new DataInputStream(request.getInputStream());
            in.readFully(form.rest(), 0, offset);
            in.readFully(form.shard());
            in.readFully(form.rest(), offset, form.rest().length - offset);
            return form;
        } catch (IOException e) {
            throw brokeOff(e);
        }
    }

    private static ShardproofException brokeOff(IOException cause) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the request's body broke off", cause);
    }

    byte[] body(int limit) {
        String tooLong = "the request's body is longer than " + limit + " bytes";
        ShardproofException.require(request.getContentLengthLong() <= limit, ErrorCode.LIMIT_EXCEEDED, tooLong);
        try {
            byte[] body = request.getInputStream().readNBytes(limit + 1);
            ShardproofException.require(body.length <= limit, ErrorCode.LIMIT_EXCEEDED, tooLong);
            return body;
        } catch (IOException e) {
            throw brokeOff(e);
        }
    }

    byte[] file(String name) {
        return files.getOrDefault(name, new byte[0]);
    }

    String optional(String name) {
        return parameters.getOrDefault(name, "");
    }

    String required(String name) {
        ShardproofException.require(!optional(name).isEmpty(), ErrorCode.INVALID_PARAMETERS, name + " is missing");
        return optional(name);
    }

    /** How many challenges a page is to have. */
    int challengeLimit() {
        return (int) Math.max(1, Math.min(Replies.CHALLENGES_PER_PAGE, number("limit", 20)));
    }

    /** How many items of a list to pass over. */
    int offset() {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, number("offset", 0)));
    }

    long number(String name, long otherwise) {
        String value = optional(name);
        ShardproofException.require(
                value.matches("(-?[0-9]{1,18})?"), ErrorCode.INVALID_PARAMETERS, name + " must be a whole number");
        return value.isEmpty() ? otherwise : Long.parseLong(value);
    }

    boolean flag(String name) {
        return chooses(name, "true", "false");
    }

    /** Whether a parameter with two values has the first. Left out, it has the second. */
    boolean chooses(String name, String first, String second) {
        ShardproofException.require(
                List.of("", first, second).contains(optional(name)),
                ErrorCode.INVALID_PARAMETERS,
                name + " is " + first + " or " + second);
        return optional(name).equals(first);
    }

    /** Unix seconds, given as such or in RFC 3339; 0 when left out. */
    long time(String name) {
        try {
            return optional(name).contains("T")
                    ? OffsetDateTime.parse(optional(name)).toEpochSecond()
                    : number(name, 0);
        } catch (DateTimeParseException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, name + " is not a time", e);
        }
    }

    <T> T parsed(String name, Class<T> type) {
        return Json.parse(required(name), type);
    }

    private void add(String name, String value) {
        ShardproofException.require(
                parameters.put(name, value) == null, ErrorCode.INVALID_PARAMETERS, name + " is given twice");
    }
}
