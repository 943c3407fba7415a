package org.shardproof.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.apache.commons.fileupload.MultipartStream;
import org.apache.commons.fileupload.ParameterParser;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Splits a multipart form in memory. The container's parsers spill each part to a temporary file first. */
final class Multipart {
    private static final int PARTS = 16;
    private static final int BUFFER_BYTES = 8 << 10;

    private Multipart() {}

    static void read(String contentType, byte[] body, BiConsumer<String, byte[]> parts) {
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
