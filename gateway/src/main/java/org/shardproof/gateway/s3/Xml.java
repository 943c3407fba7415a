package org.shardproof.gateway.s3;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.buckets.Checksum;

/** Writes a reply. StAX would leave control characters as they are, and a reader then turns a key's CR into LF. */
final class Xml {
    static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final String OWNER = "shardproof";

    private final StringBuilder text = new StringBuilder();
    private final Deque<String> open = new ArrayDeque<>();

    static Xml document(String root) {
        return new Xml().open(root, " xmlns=\"http://s3.amazonaws.com/doc/2006-03-01/\"");
    }

    static String time(Instant instant) {
        return TIME.format(instant);
    }

    Xml open(String name) {
        return open(name, "");
    }

    Xml open(String name, String attributes) {
        text.append('<').append(name).append(attributes).append('>');
        open.push(name);
        return this;
    }

    Xml close() {
        text.append("</").append(open.pop()).append('>');
        return this;
    }

    /** Adds nothing for null. */
    Xml add(String name, @Nullable Object value) {
        if (value == null) {
            return this;
        }
        open(name);
        (value instanceof Instant instant ? time(instant) : value.toString())
                .chars()
                .forEach(this::escape);
        return close();
    }

    Xml add(@Nullable Checksum checksum) {
        return checksum == null ? this : add(checksum.algorithm().element(), checksum.value());
    }

    Xml addWithType(@Nullable Checksum checksum) {
        return checksum == null ? this : add(checksum).add("ChecksumType", checksum.type());
    }

    /** The allocation's owner owns everything. */
    Xml owner(String name, String attributes) {
        return open(name, attributes).add("ID", OWNER).add("DisplayName", OWNER).close();
    }

    Xml owner() {
        return owner("Owner", "");
    }

    Xml storageClass() {
        return add("StorageClass", "STANDARD");
    }

    /** Without the declaration. */
    String finish() {
        while (!open.isEmpty()) {
            close();
        }
        return text.toString();
    }

    private void escape(int c) {
        switch (c) {
            case '&' -> text.append("&amp;");
            case '<' -> text.append("&lt;");
            case '>' -> text.append("&gt;");
            default -> {
                if (c < ' ') {
                    text.append("&#").append(c).append(';');
                } else {
                    text.append((char) c);
                }
            }
        }
    }
}
