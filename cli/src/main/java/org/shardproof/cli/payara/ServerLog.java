package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.cli.home.Home;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Explains a failure of the server in one line, from what it has logged since this object was made. */
public final class ServerLog {
    private static final int TAIL_BYTES = 1 << 20;
    private static final int CAUSE_CHARS = 400;
    private static final String CAUSED_BY = "Caused by: ";
    /** Except the one that every start logs while the admin listener is off. */
    private static final Pattern SEVERE =
            Pattern.compile("\\[SEVERE].*\\[\\[\\R\\s*(?!Network listener none )(\\S.*?)(?:]])?\\R");

    private final Home home;
    private final long start;

    public ServerLog(Home home) {
        this.home = home;
        this.start = home.serverLog().toFile().length();
    }

    ShardproofException failure(String what, String cause) {
        return failure(what, cause, home.serverLog());
    }

    /** The innermost exception of the latest stack trace. Payara's own reports give only the outermost. */
    Optional<String> rootCause() {
        return tail(home.serverLog(), start)
                .lines()
                .filter(line -> line.startsWith(CAUSED_BY))
                .reduce((earlier, later) -> later)
                .map(line -> line.substring(CAUSED_BY.length()).replaceFirst("^[\\w.$]+(Exception|Error): ", ""));
    }

    /** The rest of the first line that holds the text. */
    Optional<String> after(String text) {
        Matcher line = Pattern.compile(Pattern.quote(text) + "(.*?)(?:]])?\\R").matcher(tail(home.serverLog(), start));
        return line.find() ? Optional.of(line.group(1).strip()) : Optional.empty();
    }

    ShardproofException died() {
        String what = "the server stopped unexpectedly";
        String logged = tail(home.serverLog(), start);
        if (!logged.isEmpty()) {
            Matcher severe = SEVERE.matcher(logged);
            return failure(what, severe.find() ? severe.group(1) : "it logged no error, so it may have been killed");
        }
        List<String> printed = tail(home.consoleLog(), 0)
                .lines()
                .filter(line -> !line.isBlank() && !line.matches("(\\s|WARNING|Picked up|NOTE).*"))
                .limit(2)
                .toList();
        return failure(
                what,
                Optional.of(String.join(": ", printed))
                        .filter(text -> !text.isEmpty())
                        .orElse("it printed nothing, so it may have been killed"),
                home.consoleLog());
    }

    private static ShardproofException failure(String what, String cause, Path log) {
        String line = cause.strip().replaceAll("\\s+", " ").replaceFirst("\\.$", "");
        String brief = line.length() > CAUSE_CHARS ? line.substring(0, CAUSE_CHARS) + "..." : line;
        return new ShardproofException(ErrorCode.UNAVAILABLE, what + ": " + brief + "; see " + log);
    }

    private static String tail(Path file, long from) {
        try (InputStream in = Files.newInputStream(file)) {
            long size = Files.size(file);
            // A file that has shrunk was rotated.
            in.skipNBytes(Math.max(from <= size ? from : 0, size - TAIL_BYTES));
            return new String(in.readNBytes(TAIL_BYTES), UTF_8);
        } catch (IOException e) {
            return "";
        }
    }
}
