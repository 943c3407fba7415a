package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;

/** Paths inside an allocation. They are compared byte for byte and never normalised. */
public final class RemotePath {
    public static final String ROOT = "/";

    /** Unsigned UTF-8 order, which is code point order. {@code String.compareTo} differs past U+FFFF. */
    public static final Comparator<String> ORDER = RemotePath::compare;

    private RemotePath() {}

    /** Reads a path as a person types it: leading, trailing and doubled slashes are optional. */
    public static String parse(String typed) {
        valid(!typed.isEmpty(), typed, "it is empty; the root is /");
        return check(Arrays.stream(typed.split("/", -1))
                .filter(name -> !name.isEmpty())
                .collect(Collectors.joining("/", ROOT, "")));
    }

    /** Like {@link #parse}, for where a file goes. People who end a path with a slash mean a directory to put it in. */
    public static String parseTarget(String typed, boolean forDirectory) {
        valid(forDirectory || !typed.endsWith("/"), typed, "add the file's own name, as this names a directory");
        return parse(typed);
    }

    /** Returns the path if it is in its one canonical form and within the limits. */
    public static String check(String path) {
        if (path.equals(ROOT)) {
            return path;
        }
        limit(
                path.length() <= Limits.PATH_BYTES && bytes(path) <= Limits.PATH_BYTES,
                "a path has at most " + Limits.PATH_BYTES + " bytes");
        valid(path.startsWith(ROOT), path, "it must start with /");
        valid(path.indexOf(0) < 0 && UTF_8.newEncoder().canEncode(path), path, "it is not valid text");
        String[] names = path.substring(1).split("/", -1);
        limit(names.length <= Limits.PATH_DEPTH, "a path has at most " + Limits.PATH_DEPTH + " levels");
        for (String name : names) {
            valid(!name.isEmpty() && !name.equals(".") && !name.equals(".."), path, "a name cannot be empty, . or ..");
            limit(bytes(name) <= Limits.NAME_BYTES, "a name has at most " + Limits.NAME_BYTES + " bytes");
        }
        return path;
    }

    public static String name(String path) {
        return path.equals(ROOT) ? ROOT : path.substring(path.lastIndexOf('/') + 1);
    }

    /** The root's parent is the empty text. */
    public static String parent(String path) {
        int slash = path.lastIndexOf('/');
        return slash < 0 || path.equals(ROOT) ? "" : path.substring(0, Math.max(1, slash));
    }

    /** The root is at level 1. */
    public static int level(String path) {
        return path.equals(ROOT)
                ? 1
                : 1 + (int) path.chars().filter(c -> c == '/').count();
    }

    public static String child(String directory, String name) {
        return directory.equals(ROOT) ? ROOT + name : directory + "/" + name;
    }

    public static String lookupHash(String allocationId, String path) {
        return Hashes.sha3(allocationId + ":" + path);
    }

    private static int compare(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    private static int bytes(String text) {
        return text.getBytes(UTF_8).length;
    }

    private static void valid(boolean condition, String path, String reason) {
        if (!condition) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "invalid path \"" + path + "\": " + reason);
        }
    }

    private static void limit(boolean condition, String rule) {
        ShardproofException.require(condition, ErrorCode.LIMIT_EXCEEDED, rule);
    }
}
