package org.shardproof.gateway.buckets;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.core.Limits;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/**
 * Maps keys to paths below a bucket. An ordinary key is its own path. Any other is escaped so that the names in a directory keep the
 * order of the keys that they begin.
 */
public final class Keys {
    /** That of UTF-8 bytes. */
    static final Comparator<String> ORDER = Comparator.comparing(RemotePath::new);

    /** Ends a directory whose children continue a segment that is too long for one name. */
    static final String CONTINUED = "\1\2";
    /** Of a name before {@link #CONTINUED}, or up to three fewer where a character would be cut. */
    static final int PIECE_BYTES = 250;

    /** Ends a segment that no name may be, and once more a file whose name a directory has. */
    private static final String MARK = "\1\1";
    /** Its bytes, 2e ff, sort where a slash does. */
    private static final String SLASH = ".\uDCFF";

    private static final int KEY_BYTES = 1024;
    /** Further slashes stay in the last segment. With the longest key's pieces, that keeps within a path's levels. */
    private static final int SEGMENTS = 90;

    private Keys() {}

    public static String check(String key) {
        S3Error.INVALID_ARGUMENT.unless(!key.isEmpty(), "A key cannot be empty");
        S3Error.KEY_TOO_LONG_ERROR.unless(fits(key), "A key has at most " + KEY_BYTES + " bytes");
        return key;
    }

    static boolean fits(String key) {
        return key.getBytes(UTF_8).length <= KEY_BYTES;
    }

    /** Whether its object belongs to a directory, and is no file. */
    static boolean isFolder(String key) {
        return key.endsWith("/") && key.chars().filter(c -> c == '/').count() < SEGMENTS;
    }

    /** Whether the next slash after the prefix is one between directories. */
    static boolean endsNameAtSlash(String prefix) {
        return isFolder(prefix + "/");
    }

    /** Of the file, or of a folder's directory. */
    static RemotePath path(String key) {
        return path(isFolder(key) ? key.substring(0, key.length() - 1) : key, "");
    }

    /** Where the file lies while a directory has its path. */
    static RemotePath displacedPath(String key) {
        return path(key, MARK);
    }

    /** The key that a file at that path has, if it has any. */
    static String of(RemotePath path) {
        return unescape(path.text().substring(1).replace(CONTINUED + "/", "").replace(MARK, ""));
    }

    /** The part of a key that a stored name stands for, or null if no key has such a name. */
    static @Nullable String textOf(String name) {
        String escaped = name.endsWith(CONTINUED) ? name.substring(0, name.length() - CONTINUED.length()) : name;
        while (escaped.endsWith(MARK)) {
            escaped = escaped.substring(0, escaped.length() - MARK.length());
        }
        String text = unescape(escaped);
        return RawNames.isUtf8(text) && escape(text).equals(escaped) ? text : null;
    }

    /** The name of a segment that fits in one. */
    static String nameOf(String segment) {
        return escape(segment) + markOf(segment);
    }

    static String escape(String text) {
        return text.replace("\1", "\1\4").replace("\0", "\1\3").replace("/", SLASH);
    }

    /** How many bytes it takes in a name. */
    static int width(int codePoint) {
        if (codePoint <= 1 || codePoint == '/') {
            return 2;
        }
        return codePoint < 0x80 ? 1 : Character.toString(codePoint).getBytes(UTF_8).length;
    }

    /** A name in a flat tree, which sorts by key and then by {@code rest}. */
    static Bytes flatName(String key, Bytes rest) {
        return new Encoder().raw(Bytes.utf8(escape(key))).u8(0).raw(rest).finish();
    }

    static String ofFlatName(Bytes name) {
        int end = 0;
        while (name.array()[end] != 0) {
            end++;
        }
        return unescape(RawNames.text(Arrays.copyOf(name.array(), end)));
    }

    /** The first text after the key. */
    static String after(String key) {
        return key + '\0';
    }

    /** The first text after all that begin with the prefix, or null if there is none. */
    static @Nullable String afterAll(String prefix) {
        for (int end = prefix.length(); end > 0; end = prefix.offsetByCodePoints(end, -1)) {
            int next = prefix.codePointBefore(end) + 1;
            if (next <= Character.MAX_CODE_POINT) {
                return prefix.substring(0, prefix.offsetByCodePoints(end, -1))
                        + Character.toString(next == Character.MIN_SURROGATE ? Character.MAX_SURROGATE + 1 : next);
            }
        }
        return null;
    }

    private static String unescape(String escaped) {
        return escaped.replace(SLASH, "/").replace("\1\3", "\0").replace("\1\4", "\1");
    }

    private static String markOf(String segment) {
        return segment.isEmpty() || segment.equals(".") || segment.equals("..") ? MARK : "";
    }

    private static RemotePath path(String key, String lastSuffix) {
        StringBuilder path = new StringBuilder();
        String[] segments = key.split("/", SEGMENTS);
        for (int i = 0; i < segments.length; i++) {
            String rest = segments[i];
            String suffix = markOf(rest) + (i == segments.length - 1 ? lastSuffix : "");
            while (RawNames.bytes(escape(rest)).length + suffix.length() > Limits.NAME_BYTES) {
                int end = endOfPiece(rest);
                path.append('/').append(escape(rest.substring(0, end))).append(CONTINUED);
                rest = rest.substring(end);
            }
            path.append('/').append(escape(rest)).append(suffix);
        }
        return new RemotePath(path.toString());
    }

    private static int endOfPiece(String segment) {
        int end = 0;
        for (int bytes = width(segment.codePointAt(0));
                bytes <= PIECE_BYTES;
                bytes += width(segment.codePointAt(end))) {
            end = segment.offsetByCodePoints(end, 1);
        }
        return end;
    }
}
