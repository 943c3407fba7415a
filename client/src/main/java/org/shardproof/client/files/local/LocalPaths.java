package org.shardproof.client.files.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.HexFormat;
import org.shardproof.core.tree.RawNames;

/**
 * Converts between paths and strings with {@link RawNames raw bytes}. The JDK keeps a path's bytes, but shows and takes them only
 * in a URI.
 */
public final class LocalPaths {
    private static final Charset NAMES = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
    private static final Path ROOT = FileSystems.getDefault().getPath("/");

    private LocalPaths() {}

    public static String text(Path path) {
        String text = path.toString();
        if (isExact(text)) {
            return text;
        }
        String escaped = ROOT.resolve(path).toUri().getRawPath();
        // A directory's URI ends with a slash.
        int end = escaped.length() - (escaped.endsWith("/") && !text.endsWith("/") ? 1 : 0);
        String trimmed = escaped.substring(path.isAbsolute() ? 0 : 1, end).replace("+", "%2B");
        return RawNames.text(
                URLDecoder.decode(trimmed, StandardCharsets.ISO_8859_1).getBytes(StandardCharsets.ISO_8859_1));
    }

    /** As for any path, doubled slashes become one, and one at the end is dropped. */
    public static Path path(String text) {
        return isExact(text) ? FileSystems.getDefault().getPath(text) : viaUri(text.replaceFirst("/+$", ""));
    }

    public static Path resolve(Path directory, String relative) {
        return isExact(relative) ? directory.resolve(relative) : directory.resolve(path(relative));
    }

    /** Keeps a slash at the end, which a link's target may have. */
    public static Path linkTarget(String text) {
        return text.endsWith("/") && !text.matches("/+") ? viaUri(text) : path(text);
    }

    /** Whether the JDK's own conversion of this text, which follows the locale, loses nothing. */
    public static boolean isExact(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\uFFFD' || Character.isSurrogate(c)) {
                return false;
            }
        }
        return NAMES.equals(UTF_8) || NAMES.newEncoder().canEncode(text);
    }

    private static Path viaUri(String text) {
        byte[] bytes = RawNames.bytes(text.replaceAll("/+", "/").replaceFirst("^/", ""));
        Path absolute = FileSystems.getDefault()
                .provider()
                .getPath(URI.create("file:///" + HexFormat.of().withPrefix("%").formatHex(bytes)));
        return text.startsWith("/") ? absolute : absolute.subpath(0, absolute.getNameCount());
    }
}
