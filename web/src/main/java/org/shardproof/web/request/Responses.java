package org.shardproof.web.request;

import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.List;

/** Replies that are not simply a record. */
public final class Responses {
    private Responses() {}

    /** A Züs client expects 200 here, where JAX-RS would send 204. */
    public static Response empty() {
        return Response.ok().build();
    }

    public static Response bytes(byte[] body) {
        return bytes(List.of(body), MediaType.APPLICATION_OCTET_STREAM_TYPE);
    }

    /** With its length, so that a reply that was cut off is not taken for a wrong one. */
    public static Response bytes(List<byte[]> parts, MediaType type) {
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
}
