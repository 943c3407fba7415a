package org.shardproof.gateway.s3;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.gateway.buckets.S3Error;

/** Takes apart a body in the framing aws-chunked. With a chain, each chunk and the trailer must be signed. */
record ChunkedBody(InputStream in, @Nullable SignatureChain chain, byte[] buffer) {
    private static final Pattern CHUNK = Pattern.compile("([0-9a-fA-F]{1,15})(?:;chunk-signature=(.*))?");
    private static final int LINE_BYTES = 256;
    private static final int TRAILER_LINES = 8;

    /** Returns the trailer's fields. The sink gets data before its signature is checked, so it must publish nothing until the end. */
    Map<String, String> read(ByteSink sink) throws IOException {
        MessageDigest sha256 = Hashes.newSha256();
        long length;
        do {
            Matcher start = CHUNK.matcher(requireNonNullElse(line(), ""));
            S3Error.INCOMPLETE_BODY.unless(start.matches(), "A chunk does not begin with its length");
            length = Long.parseLong(start.group(1), 16);
            for (long left = length; left > 0; ) {
                int count = in.read(buffer, 0, (int) Math.min(left, buffer.length));
                S3Error.INCOMPLETE_BODY.unless(count > 0, "A chunk ends early");
                if (chain != null) {
                    sha256.update(buffer, 0, count);
                }
                sink.accept(buffer, 0, count);
                left -= count;
            }
            if (chain != null) {
                chain.verifyChunk(sha256.digest(), requireNonNullElse(start.group(2), ""));
            }
            S3Error.INCOMPLETE_BODY.unless(length == 0 || "".equals(line()), "A chunk is longer than it says");
        } while (length > 0);
        return trailer();
    }

    /** Clients differ in the empty lines that they put in it. */
    private Map<String, String> trailer() throws IOException {
        Map<String, String> fields = new TreeMap<>();
        int lines = 0;
        for (String line = line(); line != null; line = line()) {
            lines++;
            S3Error.INVALID_REQUEST.unless(
                    lines <= TRAILER_LINES && (line.isEmpty() || line.contains(":")), "The trailer is malformed");
            if (!line.isEmpty()) {
                String[] halves = line.split(":", 2);
                fields.put(halves[0].strip().toLowerCase(Locale.ROOT), halves[1].strip());
            }
        }
        String signature = requireNonNullElse(fields.remove("x-amz-trailer-signature"), "");
        if (chain != null && !fields.isEmpty()) {
            chain.verifyTrailer(
                    fields.entrySet().stream()
                            .map(field -> field.getKey() + ":" + field.getValue() + "\n")
                            .collect(Collectors.joining()),
                    signature);
        }
        return fields;
    }

    /** Null at the end of the body. */
    private @Nullable String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                return line.isEmpty() ? null : line.toString().strip();
            }
            S3Error.INCOMPLETE_BODY.unless(line.length() < LINE_BYTES, "A line of the framing is too long");
            line.append((char) c);
        }
        return line.toString().strip();
    }
}
