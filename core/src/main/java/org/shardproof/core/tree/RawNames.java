package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;

/**
 * File names as strings, whatever their bytes. A byte that is not part of UTF-8 becomes the lone surrogate U+DC00 plus its value,
 * as in Python (PEP 383). No text has one of those, so no two names become one.
 */
public final class RawNames {
    private static final int BASE = 0xDC00;

    private RawNames() {}

    public static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (text.indexOf('\uFFFD') < 0) {
            return text;
        }
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        while (decoder.decode(in, out, true).isError()) {
            out.put((char) (BASE + Byte.toUnsignedInt(in.get())));
        }
        return out.flip().toString();
    }

    public static byte[] bytes(String text) {
        if (isUtf8(text)) {
            return text.getBytes(UTF_8);
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        text.codePoints()
                .forEach(c -> out.writeBytes(
                        isRawByte(c)
                                ? new byte[] {(byte) c}
                                : Character.toString(c).getBytes(UTF_8)));
        return out.toByteArray();
    }

    public static boolean isUtf8(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (isRawByte(text.charAt(i)) && (i == 0 || !Character.isHighSurrogate(text.charAt(i - 1)))) {
                return false;
            }
        }
        return true;
    }

    /** Its low eight bits are then the byte. */
    public static boolean isRawByte(int codePoint) {
        return codePoint >= BASE + 0x80 && codePoint <= BASE + 0xFF;
    }

    /** Escapes whatever would break a line or steer a terminal; names come from users and from other machines. A byte that is not UTF-8 becomes {@code \xe9}. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder();
        for (int c : text.codePoints().toArray()) {
            switch (c) {
                case '\n' -> safe.append("\\n");
                case '\r' -> safe.append("\\r");
                case '\t' -> safe.append("\\t");
                default -> {
                    if (isRawByte(c)) {
                        safe.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
                    } else {
                        safe.append(
                                isControl(c) ? "\\u" + HexFormat.of().toHexDigits((char) c) : Character.toString(c));
                    }
                }
            }
        }
        return safe.toString();
    }

    /** Counts Unicode's line separators and direction overrides too. */
    public static boolean isControl(int c) {
        return Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    }
}
