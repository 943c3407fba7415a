package org.shardproof.cli.report;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.tree.RawNames;

/** Pieces of a report's page. Arguments are HTML, except that of {@link #text}. */
final class Html {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Html() {}

    /** For text that somebody chose. */
    static String text(String chosen) {
        return RawNames.printable(chosen)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    /** The same in every locale. */
    static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    static String number(long value) {
        return format("%,d", value);
    }

    static String count(long value, String noun) {
        return number(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** It stands out unless it is 0. */
    static String alarming(long value) {
        return value == 0 ? "0" : bad(number(value));
    }

    static String bad(String html) {
        return "<b class=\"bad\">" + html + "</b>";
    }

    static String unknown(String html) {
        return "<i>" + html + "</i>";
    }

    static String time(long unixTime) {
        return "<time>" + TIME.format(Instant.ofEpochSecond(unixTime)) + "</time>";
    }

    static String heading(String title, String whose) {
        return "<h2>" + title + " <small>" + whose + "</small></h2>\n";
    }

    static String paragraph(String html) {
        return "<p>" + html + "</p>\n";
    }

    /** Takes each figure after its label. */
    static String figures(String... pairs) {
        return IntStream.range(0, pairs.length / 2)
                .mapToObj(at -> "<div><dt>" + pairs[2 * at] + "</dt><dd>" + pairs[2 * at + 1] + "</dd></div>\n")
                .collect(Collectors.joining("", "<dl>\n", "</dl>"));
    }

    /** {@code columns} are separated by bars. One that starts with # is of numbers, which go to the right. */
    static String table(String kind, String columns, Stream<List<String>> rows) {
        List<String> names = List.of(columns.split("\\|"));
        return "<table class=\"" + kind + "\">\n<thead>"
                + row(
                        "th",
                        names,
                        names.stream().map(name -> name.replace("#", "")).toList()) + "</thead>\n<tbody>"
                + rows.map(cells -> row("td", names, cells)).collect(Collectors.joining("\n")) + "</tbody>\n</table>\n";
    }

    private static String row(String tag, List<String> columns, List<String> cells) {
        return IntStream.range(0, cells.size())
                .mapToObj(at -> "<" + tag + (columns.get(at).startsWith("#") ? " class=\"n\">" : ">") + cells.get(at)
                        + "</" + tag + ">")
                .collect(Collectors.joining("", "<tr>", "</tr>"));
    }
}
