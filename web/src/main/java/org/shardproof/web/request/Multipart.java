package org.shardproof.web.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.fileupload.MultipartStream;
import org.apache.commons.fileupload.ParameterParser;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.web.route.MultipartForm;

/** Splits a multipart form in memory. The container's parsers spill each part to a temporary file first. */
final class Multipart {
    private static final int PARTS = 16;
    private static final int BUFFER_BYTES = 8 << 10;
    private static final int SHARD_BYTES = Limits.BLOCKS_PER_UPLOAD * Limits.BLOCK_BYTES;
    private static final Pattern SPAN = Pattern.compile("([0-9]{1,8})\\+([0-9]{1,8})");
    private static final byte[] NONE = {};

    /** A form's bytes, with the shard's taken out of them. */
    private record Split(byte[] rest, byte[] shard) {}

    private Multipart() {}

    /** Hands each text field to {@code fields}, and returns the files by name. */
    static Map<String, byte[]> read(
            String contentType, String shardSpan, RequestBody body, BiConsumer<String, String> fields) {
        Split form = split(body, shardSpan);
        Map<String, byte[]> files = new HashMap<>();
        parse(contentType, form.rest(), (name, bytes) -> {
            if (name.equals(MultipartForm.SHARD) || name.equals(MultipartForm.THUMBNAIL)) {
                files.put(name, bytes);
            } else {
                fields.accept(name, new String(bytes, UTF_8));
            }
        });
        if (form.shard().length > 0) {
            byte[] parsed = files.put(MultipartForm.SHARD, form.shard());
            ShardproofException.require(
                    parsed != null && parsed.length == 0,
                    ErrorCode.INVALID_PARAMETERS,
                    Headers.SHARD_SPAN + " is not where " + MultipartForm.SHARD + " is");
        }
        ShardproofException.require(
                files.getOrDefault(MultipartForm.SHARD, NONE).length <= SHARD_BYTES,
                ErrorCode.LIMIT_EXCEEDED,
                "a request carries at most " + Limits.BLOCKS_PER_UPLOAD + " blocks");
        return files;
    }

    /** If the sender says where the shard is, it is read straight into its array, and is not searched for the boundary. */
    private static Split split(RequestBody body, String shardSpan) {
        Matcher span = SPAN.matcher(shardSpan);
        if (!span.matches() || body.length() < 0 || body.length() > body.limit()) {
            return new Split(body.readAll(), NONE);
        }
        int offset = Integer.parseInt(span.group(1));
        int size = Integer.parseInt(span.group(2));
        ShardproofException.require(
                offset + size <= body.length(),
                ErrorCode.INVALID_PARAMETERS,
                Headers.SHARD_SPAN + " lies outside the body");
        Split form = new Split(new byte[(int) body.length() - size], new byte[size]);
        try {
            DataInputStream in = new DataInputStream(body.stream());
            in.readFully(form.rest(), 0, offset);
            in.readFully(form.shard());
            in.readFully(form.rest(), offset, form.rest().length - offset);
            return form;
        } catch (IOException e) {
            throw RequestBody.brokeOff(e);
        }
    }

    private static void parse(String contentType, byte[] body, BiConsumer<String, byte[]> parts) {
        try {
            MultipartStream stream = new MultipartStream(
                    new ByteArrayInputStream(body),
                    parameter(contentType, "boundary").getBytes(UTF_8),
                    BUFFER_BYTES,
                    null);
            int count = 0;
            for (boolean more = stream.skipPreamble(); more; more = stream.readBoundary()) {
                ShardproofException.require(
                        ++count <= PARTS, ErrorCode.LIMIT_EXCEEDED, "a form has at most " + PARTS + " parts");
                String disposition = stream.readHeaders()
                        .lines()
                        .filter(line -> line.toLowerCase(Locale.ROOT).startsWith("content-disposition:"))
                        .findFirst()
                        .orElse("");
                ByteArrayOutputStream content = new ByteArrayOutputStream();
                stream.readBodyData(content);
                parts.accept(parameter(disposition, "name"), content.toByteArray());
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the multipart form is malformed", e);
        }
    }

    private static String parameter(String header, String name) {
        ParameterParser parser = new ParameterParser();
        parser.setLowerCaseNames(true);
        String value = parser.parse(header, ';').get(name);
        if (value == null) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the multipart form lacks a " + name);
        }
        return value;
    }
}
