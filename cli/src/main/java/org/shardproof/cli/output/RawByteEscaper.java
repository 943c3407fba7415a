package org.shardproof.cli.output;

import java.io.FilterWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.HexFormat;
import org.shardproof.core.tree.RawNames;

/** Writes JSON in which a byte of a name that is not UTF-8 stands as its escape, such as U+DCE9, which Python reads back exactly. */
final class RawByteEscaper extends FilterWriter {
    private char last;

    RawByteEscaper(Writer out) {
        super(out);
    }

    @Override
    public void write(int c) throws IOException {
        write(new char[] {(char) c}, 0, 1);
    }

    @Override
    public void write(String text, int offset, int length) throws IOException {
        write(text.toCharArray(), offset, length);
    }

    @Override
    public void write(char[] chars, int offset, int length) throws IOException {
        int from = offset;
        for (int at = offset; at < offset + length; at++) {
            if (RawNames.isRawByte(chars[at]) && !Character.isHighSurrogate(last)) {
                out.write(chars, from, at - from);
                out.write("\\u" + HexFormat.of().toHexDigits(chars[at]));
                from = at + 1;
            }
            last = chars[at];
        }
        out.write(chars, from, offset + length - from);
    }

    /** Its caller flushes, once for many values. */
    @Override
    public void flush() {}
}
