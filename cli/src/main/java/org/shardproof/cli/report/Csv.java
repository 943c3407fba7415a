package org.shardproof.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.tree.RawNames;

/** A table for spreadsheets. It starts with a byte-order mark, without which Excel misreads UTF-8. */
final class Csv implements Closeable {
    private static final Pattern IP_ADDRESS = Pattern.compile("\\d+(\\.\\d+){3}");

    /** What a spreadsheet would take for a formula, a number, a date or a truth value. */
    private static final Pattern NOT_TEXT = Pattern.compile(
            "(?is)\\s*([-=+@.\\d].*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[-. ]?\\d[-.\\d]*)");

    private final Writer out;

    Csv(OutputStream target, String header) {
        out = new BufferedWriter(new OutputStreamWriter(target, UTF_8));
        row("\uFEFF" + header);
    }

    /** A cell for text that somebody chose. */
    static String text(String chosen) {
        String text = RawNames.printable(chosen);
        boolean guarded =
                NOT_TEXT.matcher(text).matches() && !IP_ADDRESS.matcher(text).matches();
        return "\"" + (guarded ? "'" : "") + text.replace("\"", "\"\"") + "\"";
    }

    void row(Object... cells) {
        try {
            out.write(Stream.of(cells).map(String::valueOf).collect(Collectors.joining(",", "", "\n")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
