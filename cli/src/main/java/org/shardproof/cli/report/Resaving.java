package org.shardproof.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Optional;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.TextFiles;

/** Tells a file that a mail program, an editor or Git has saved in its own way from one whose text was changed. */
final class Resaving {
    private static final char MARK = '\uFEFF';

    /** UTF-16 with two characters at each line's end takes no more. */
    private static final int GROWTH = 4;

    private Resaving() {}

    /** Present if the file has the text that was signed. */
    static Optional<String> causeOf(Path file, ReportManifest.Entry signed) throws IOException {
        if (Files.size(file) / GROWTH > signed.size()) {
            return Optional.empty();
        }
        Charset charset;
        try (InputStream in = Files.newInputStream(file)) {
            charset = TextFiles.charsetOf(in.readNBytes(2));
        }
        MessageDigest digest = Hashes.newSha256();
        boolean otherEndings;
        try (Reader in = new BufferedReader(new InputStreamReader(Files.newInputStream(file), charset));
                Writer out = new BufferedWriter(new OutputStreamWriter(
                        new DigestOutputStream(OutputStream.nullOutputStream(), digest), UTF_8))) {
            if (signed.name().endsWith(".csv")) {
                out.write(MARK);
            }
            otherEndings = copyAsWritten(in, out);
        }
        return Optional.of("its text is the same, but it was saved with "
                        + (otherEndings ? "other line endings" : "another encoding or byte-order mark")
                        + ", so ask for the folder as a zip file")
                .filter(cause -> Hashes.hex(digest.digest()).equals(signed.sha256()));
    }

    /** A report has no empty line, and ends each with a line feed. Returns whether the copy differs in that. */
    private static boolean copyAsWritten(Reader in, Writer out) throws IOException {
        boolean differs = false;
        int last = '\n';
        int next = in.read();
        for (next = next == MARK ? in.read() : next; next >= 0; next = in.read()) {
            boolean ends = next == '\r' || next == '\n';
            differs |= next == '\r' || (ends && last == '\n');
            if (!ends || last != '\n') {
                last = ends ? '\n' : next;
                out.write(last);
            }
        }
        if (last != '\n') {
            out.write('\n');
        }
        return differs || last != '\n';
    }
}
