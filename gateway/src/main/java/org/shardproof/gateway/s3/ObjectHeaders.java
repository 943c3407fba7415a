package org.shardproof.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.gateway.buckets.Description;
import org.shardproof.gateway.buckets.S3Error;
import org.shardproof.gateway.buckets.StoredObject;

/** The headers that an object is stored with, and that a read gives back. */
final class ObjectHeaders {
    private static final List<String> KEPT =
            List.of("cache-control", "content-disposition", "content-encoding", "content-language", "expires");
    private static final String USER = "x-amz-meta-";
    private static final int USER_BYTES = 2 << 10;
    private static final int ALL_BYTES = 8 << 10;

    private ObjectHeaders() {}

    static String mediaType(S3Request request) {
        String type = requireNonNullElse(request.header("content-type"), "");
        S3Error.METADATA_TOO_LARGE.unless(type.length() <= USER_BYTES, "A media type has at most 2 KiB");
        return type.isEmpty() ? "binary/octet-stream" : type;
    }

    static Description description(S3Request request) {
        Map<String, String> kept = new TreeMap<>(request.headers());
        kept.keySet().removeIf(name -> !name.startsWith(USER) && !KEPT.contains(name));
        String encoding = kept.getOrDefault("content-encoding", "");
        if (encoding.contains("aws-chunked")) {
            String rest = Arrays.stream(encoding.split(",", -1))
                    .filter(one -> !one.strip().equals("aws-chunked"))
                    .collect(Collectors.joining(","))
                    .strip();
            kept.compute("content-encoding", (name, framed) -> rest.isEmpty() ? null : rest);
        }
        int user = 0;
        int all = 0;
        for (Map.Entry<String, String> field : kept.entrySet()) {
            int bytes = field.getKey().length() + field.getValue().length();
            user += field.getKey().startsWith(USER) ? bytes - USER.length() : 0;
            all += bytes;
        }
        S3Error.METADATA_TOO_LARGE.unless(
                user <= USER_BYTES && all <= ALL_BYTES,
                "An object has at most 2 KiB of user metadata, and 8 KiB of headers");
        return new Description(kept, Tags.inHeader(request), Locks.inHeaders(request));
    }

    static void write(StoredObject object, S3Request request, Reply reply) {
        Description description = object.description();
        String type = object.entry().mediaType();
        reply.header("Content-Type", type.isEmpty() ? MediaTypes.UNKNOWN : type)
                .header("Accept-Ranges", "bytes")
                .header(
                        "x-amz-tagging-count",
                        description.tags().isEmpty() ? null : description.tags().size());
        description.headers().forEach(reply::header);
        Locks.toHeaders(description.lock(), reply);
        Stream.concat(KEPT.stream(), Stream.of("content-type")).forEach(name -> {
            String other = request.parameter("response-" + name);
            if (other != null) {
                S3Error.INVALID_ARGUMENT.unless(
                        other.chars().noneMatch(Character::isISOControl), "A header cannot have control characters");
                reply.header(name, Uris.asHeader(other));
            }
        });
        // Cookies take no heed of ports, so a stored page must not run beside the file browser.
        reply.header("Content-Security-Policy", "sandbox").header("X-Content-Type-Options", "nosniff");
    }
}
