package org.shardproof.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.ChecksumAlgorithm;
import org.shardproof.gateway.buckets.Fingerprint;
import org.shardproof.gateway.buckets.S3Error;

/** A request's body, without its framing. Reading it checks its length and all that was sent to vouch for it. */
final class Payload {
    private static final String UNSIGNED_CHUNKS = "STREAMING-UNSIGNED-PAYLOAD-TRAILER";
    private static final String SIGNED_CHUNKS = "STREAMING-AWS4-HMAC-SHA256-PAYLOAD";
    private static final Set<String> FRAMINGS = Set.of(UNSIGNED_CHUNKS, SIGNED_CHUNKS, SIGNED_CHUNKS + "-TRAILER");
    private static final String CHECKSUM = "x-amz-checksum-";
    /** They begin like a checksum's header, and are none. */
    private static final Set<String> SETTINGS = Set.of("algorithm", "type", "mode");

    private static final int BUFFER_BYTES = 64 << 10;
    private static final int MD5_BYTES = 16;

    private final S3Request request;
    private final Request http;
    private final @Nullable SignatureChain chain;
    private final String hash;
    private long received;

    Payload(S3Request request, Request http, @Nullable SignatureChain chain) {
        this.request = request;
        this.http = http;
        this.chain = chain;
        this.hash = requireNonNullElse(request.header(Authenticator.PAYLOAD_HASH), Authenticator.UNSIGNED);
        S3Error.INVALID_ARGUMENT.unless(
                (isFramed() && chain != null)
                        || hash.equals(Authenticator.UNSIGNED)
                        || Hashes.isHash(hash.toLowerCase(Locale.ROOT)),
                Authenticator.PAYLOAD_HASH + " is neither a SHA-256 nor a known framing");
    }

    /** -1 if it is not stated. */
    long length() {
        if (!isFramed()) {
            return http.getLength();
        }
        String name = "x-amz-decoded-content-length";
        return S3Request.number(
                S3Error.MISSING_CONTENT_LENGTH.ifNull(request.header(name), name + " is missing"), name);
    }

    /** The one in a header. Some SDKs presign a URL with that of no data, so those of the query do not count. */
    @Nullable
    Checksum claimedChecksum() {
        List<Checksum> claimed = request.headers().entrySet().stream()
                .filter(field -> field.getKey().startsWith(CHECKSUM)
                        && !SETTINGS.contains(field.getKey().substring(CHECKSUM.length()))
                        && http.getHeaders().contains(field.getKey()))
                .map(field -> new Checksum(
                        ChecksumAlgorithm.parse(field.getKey().substring(CHECKSUM.length())), field.getValue()))
                .toList();
        S3Error.INVALID_REQUEST.unless(claimed.size() <= 1, "A request has at most one checksum");
        return claimed.isEmpty() ? null : claimed.get(0);
    }

    /** That of the checksum in a header or in the trailer. */
    @Nullable
    ChecksumAlgorithm algorithm() {
        Checksum claimed = claimedChecksum();
        String trailer = request.header("x-amz-trailer");
        if (trailer == null) {
            return claimed == null ? null : claimed.algorithm();
        }
        S3Error.INVALID_REQUEST.unless(
                claimed == null && isFramed(), "A trailer needs a chunked body, with no other checksum");
        return ChecksumAlgorithm.parse(trailer.toLowerCase(Locale.ROOT).replace(CHECKSUM, ""));
    }

    /**
     * @param sha256 gives that of all that the sink got
     * @param algorithm of the checksum to compute, and to compare with the one that was sent, if any
     */
    Fingerprint read(ByteSink sink, Supplier<byte[]> sha256, @Nullable ChecksumAlgorithm algorithm, long most)
            throws IOException {
        byte[] claimedMd5 = claimedMd5();
        Digests digests = new Digests(algorithm);
        long length = length();
        String tooLarge = "The body has at most " + most + " bytes";
        S3Error.ENTITY_TOO_LARGE.unless(length <= most, tooLarge);
        Map<String, String> trailer = unframe((bytes, offset, count) -> {
            received += count;
            S3Error.ENTITY_TOO_LARGE.unless(received <= most, tooLarge);
            digests.accept(bytes, offset, count);
            sink.accept(bytes, offset, count);
        });
        S3Error.INCOMPLETE_BODY.unless(
                length < 0 || received == length, "The body is not of the length that was stated");
        S3Error.X_AMZ_CONTENT_SHA256_MISMATCH.unless(
                isFramed() || hash.equals(Authenticator.UNSIGNED) || hash.equalsIgnoreCase(Hashes.hex(sha256.get())),
                "The SHA-256 that was signed is not that of the body");
        Fingerprint fingerprint = digests.finish();
        S3Error.BAD_DIGEST.unless(
                claimedMd5 == null || Hashes.hex(claimedMd5).equals(fingerprint.etag()),
                "The Content-MD5 that was sent is not that of the data");
        Checksum checksum = fingerprint.checksum();
        if (checksum != null) {
            checksum.verify(
                    request.header("x-amz-trailer") == null
                            ? claimedChecksum()
                            : new Checksum(
                                    checksum.algorithm(),
                                    S3Error.INCOMPLETE_BODY.ifNull(
                                            trailer.get(checksum.algorithm().header()),
                                            "The trailer lacks its checksum")));
        }
        return fingerprint;
    }

    private Map<String, String> unframe(ByteSink sink) throws IOException {
        // The first read sends the 100 Continue.
        InputStream in = Request.asInputStream(http);
        byte[] buffer = new byte[length() < 0 ? BUFFER_BYTES : (int) Math.min(BUFFER_BYTES, length() + 1)];
        if (isFramed()) {
            return new ChunkedBody(in, hash.equals(UNSIGNED_CHUNKS) ? null : chain, buffer).read(sink);
        }
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            sink.accept(buffer, 0, count);
        }
        return Map.of();
    }

    private boolean isFramed() {
        return FRAMINGS.contains(hash);
    }

    private byte @Nullable [] claimedMd5() {
        String text = request.header("content-md5");
        if (text == null) {
            return null;
        }
        S3Error.INVALID_DIGEST.unless(
                text.matches("[A-Za-z0-9+/]{22}=="), "Content-MD5 must be the base64 of " + MD5_BYTES + " bytes");
        return Base64.getDecoder().decode(text);
    }
}
