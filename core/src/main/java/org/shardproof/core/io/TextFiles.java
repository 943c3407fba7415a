package org.shardproof.core.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/** Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
public final class TextFiles {
    private TextFiles() {}

    public static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return read(in, file.toString());
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
    }

    /** {@code file} is what an error calls the stream. */
    public static String read(InputStream in, String file) {
        byte[] bytes;
        try {
            bytes = in.readNBytes(Limits.PROOF_BYTES + 1);
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
        if (bytes.length > Limits.PROOF_BYTES) {
            throw new ShardproofException(
                    ErrorCode.LIMIT_EXCEEDED, file + " is larger than " + (Limits.PROOF_BYTES >> 20) + " MiB");
        }
        try {
            String text =
                    charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, file + " is neither UTF-8 nor UTF-16 text; save it as UTF-8", e);
        }
    }

    /**
     * Our files start with an ASCII character, so a zero byte beside it tells UTF-16 without a mark. Commons IO does not
     * detect that, and Jackson's detector takes an empty UTF-16 file, which is only a mark, for broken UTF-8.
     */
    public static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        } else if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
            return StandardCharsets.UTF_16BE;
        } else if (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
            return StandardCharsets.UTF_16LE;
        }
        return UTF_8;
    }
}
