package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.SortedMap;
import java.util.TreeMap;
import org.shardproof.core.tree.RawNames;
import org.shardproof.gateway.buckets.S3Error;

/** Percent-encoding, as S3 has it. Nothing is normalised. */
final class Uris {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private Uris() {}

    /** A plus stays a plus. */
    static String decodePath(String raw) {
        byte[] in = raw.getBytes(UTF_8);
        ByteArrayOutputStream out = new ByteArrayOutputStream(in.length);
        int at = 0;
        while (at < in.length) {
            if (in[at] == '%') {
                S3Error.INVALID_URI.unless(
                        at + 2 < in.length && HexFormat.isHexDigit(in[at + 1]) && HexFormat.isHexDigit(in[at + 2]),
                        "A percent sign needs two hex digits");
                out.write(HexFormat.fromHexDigit(in[at + 1]) << 4 | HexFormat.fromHexDigit(in[at + 2]));
                at += 3;
            } else {
                out.write(in[at++]);
            }
        }
        String text = RawNames.text(out.toByteArray());
        S3Error.INVALID_URI.unless(RawNames.isUtf8(text), "The address is not UTF-8");
        return text;
    }

    /** A name without a value has the empty one. */
    static SortedMap<String, String> decodeQuery(String raw) {
        SortedMap<String, String> query = new TreeMap<>();
        for (String pair : raw.replace('+', ' ').split("&", -1)) {
            String[] halves = pair.split("=", 2);
            if (!pair.isEmpty()
                    && query.put(decodePath(halves[0]), halves.length == 1 ? "" : decodePath(halves[1])) != null) {
                throw S3Error.INVALID_ARGUMENT.because("A parameter is given twice");
            }
        }
        return query;
    }

    static String encode(String text) {
        StringBuilder out = new StringBuilder();
        for (byte b : text.getBytes(UTF_8)) {
            if (b > 0 && (Character.isLetterOrDigit(b) || "-._~".indexOf(b) >= 0)) {
                out.append((char) b);
            } else {
                HEX.toHexDigits(out.append('%'), b);
            }
        }
        return out.toString();
    }

    static String encodePath(String text) {
        return encode(text).replace("%2F", "/");
    }

    /** Its UTF-8 as a header holds it, with one character for each byte. */
    static String asHeader(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
