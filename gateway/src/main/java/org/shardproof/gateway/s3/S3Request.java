package org.shardproof.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.TolerantConnections;
import org.shardproof.gateway.buckets.S3Error;

/**
 * A request's address and headers.
 *
 * @param hostBucket the bucket that the host's name has, or empty
 * @param path decoded
 * @param headers by lower-case name, with one character for each byte. Those that a presigned URL has in its query are among them
 */
record S3Request(
        String method,
        String hostBucket,
        String rawPath,
        String path,
        SortedMap<String, String> query,
        SortedMap<String, String> headers) {
    static final String AMZ = "x-amz-";

    /** A host below one of the domains names a bucket. */
    static S3Request of(Request http, List<String> domains) {
        SortedMap<String, String> query =
                Uris.decodeQuery(requireNonNullElse(http.getHttpURI().getQuery(), ""));
        SortedMap<String, String> headers = new TreeMap<>();
        for (HttpField field : http.getHeaders()) {
            headers.merge(
                    field.getLowerCaseName(),
                    requireNonNullElse(field.getValue(), ""),
                    (one, other) -> one + "," + other);
        }
        query.forEach((name, value) -> {
            String header = name.toLowerCase(Locale.ROOT);
            if (header.startsWith(AMZ)) {
                S3Error.INVALID_ARGUMENT.unless(
                        header.matches("[a-z0-9._-]+") && value.chars().noneMatch(Character::isISOControl),
                        "A parameter is not fit to be a header");
                headers.putIfAbsent(header, Uris.asHeader(value));
            }
        });
        String host = requireNonNullElse(http.getHttpURI().getHost(), "").toLowerCase(Locale.ROOT);
        String bucket = domains.stream()
                .filter(domain -> host.endsWith("." + domain) && !domains.contains(host))
                .map(domain -> host.substring(0, host.length() - domain.length() - 1))
                .findFirst()
                .orElse("");
        String rawPath = TolerantConnections.rawPath(http);
        String path = Uris.decodePath(rawPath);
        S3Error.INVALID_URI.unless(
                path.startsWith("/") && !(bucket.isEmpty() && path.startsWith("//")),
                "The path must begin with a bucket or a key");
        return new S3Request(http.getMethod(), bucket, rawPath, path, query, headers);
    }

    /** Empty for the service itself. */
    String bucket() {
        return hostBucket.isEmpty() ? path.split("/", 3)[1] : hostBucket;
    }

    /** Empty for the bucket itself. */
    String key() {
        int slash = hostBucket.isEmpty() ? path.indexOf('/', 1) : 0;
        return slash < 0 ? "" : path.substring(slash + 1);
    }

    boolean reads() {
        return method.equals("GET") || method.equals("HEAD");
    }

    @Nullable
    String header(String name) {
        return headers.get(name);
    }

    boolean headerIs(String name, String value) {
        return value.equalsIgnoreCase(header(name));
    }

    @Nullable
    String parameter(String name) {
        return query.get(name);
    }

    /** Empty if it is absent. */
    String text(String name) {
        return query.getOrDefault(name, "");
    }

    @Nullable
    String versionId() {
        S3Error.INVALID_ARGUMENT.unless(!"".equals(parameter("versionId")), "A version id cannot be empty");
        return parameter("versionId");
    }

    /** At most {@code most}, and {@code absent} for null. */
    static int count(@Nullable String text, String name, int absent, int most) {
        return text == null ? absent : (int) Math.min(most, number(text, name));
    }

    static long number(String text, String name) {
        S3Error.INVALID_ARGUMENT.unless(
                text.matches("[0-9]{1,18}"), name + " must be a whole number that is not negative");
        return Long.parseLong(text);
    }
}
