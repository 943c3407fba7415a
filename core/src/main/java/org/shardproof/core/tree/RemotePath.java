package org.shardproof.core.tree;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TextValue;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;

/** A path inside an allocation. Paths are compared byte for byte and never normalised. */
public record RemotePath(String text) implements TextValue, Comparable<RemotePath> {
    public static final RemotePath ROOT = new RemotePath("/");
    public static final RemotePath NONE = new RemotePath("");

    public RemotePath {
        requireNonNull(text);
    }

    /** Reads a path as a person types it: leading, trailing and doubled slashes are optional. It may have {@link RawNames raw bytes}. */
    public static RemotePath parse(String typed) {
        valid(!typed.isEmpty(), typed, "it is empty; the root is /");
        return new RemotePath(Arrays.stream(typed.split("/", -1))
                        .filter(name -> !name.isEmpty())
                        .collect(Collectors.joining("/", "/", "")))
                .checkInVolume();
    }

    /** Like {@link #parse}, for where a file goes. People who end a path with a slash mean a directory to put it in. */
    public static RemotePath parseTarget(String typed, boolean forDirectory) {
        valid(forDirectory || !typed.endsWith("/"), typed, "add the file's own name, as this names a directory");
        return parse(typed);
    }

    /** Returns this path if it can be an object's: it is UTF-8, in its one canonical form and within the limits. */
    public RemotePath check() {
        valid(
                RawNames.isUtf8(checkInVolume().text),
                text,
                "it is not valid text; only an encrypted allocation takes a name that is not UTF-8");
        return this;
    }

    /** Like {@link #check}, but a name may be any bytes. */
    public RemotePath checkInVolume() {
        if (isRoot()) {
            return this;
        }
        limit(
                text.length() <= Limits.PATH_BYTES && bytes(text) <= Limits.PATH_BYTES,
                "a path has at most " + Limits.PATH_BYTES + " bytes");
        valid(text.startsWith("/"), text, "it must start with /");
        valid(text.indexOf(0) < 0 && RawNames.text(RawNames.bytes(text)).equals(text), text, "it is not valid text");
        String[] names = text.substring(1).split("/", -1);
        limit(names.length <= Limits.PATH_DEPTH, "a path has at most " + Limits.PATH_DEPTH + " levels");
        for (String name : names) {
            valid(!name.isEmpty() && !name.equals(".") && !name.equals(".."), text, "a name cannot be empty, . or ..");
            limit(bytes(name) <= Limits.NAME_BYTES, "a name has at most " + Limits.NAME_BYTES + " bytes");
        }
        return this;
    }

    public boolean isRoot() {
        return text.equals("/");
    }

    /** The last name, or "/" for the root. */
    public String name() {
        return isRoot() ? text : text.substring(text.lastIndexOf('/') + 1);
    }

    /** The root's parent is {@link #NONE}. */
    public RemotePath parent() {
        int slash = text.lastIndexOf('/');
        return slash < 0 || isRoot() ? NONE : new RemotePath(text.substring(0, Math.max(1, slash)));
    }

    /** The root is at level 1. */
    public int level() {
        return isRoot() ? 1 : 1 + (int) text.chars().filter(c -> c == '/').count();
    }

    public RemotePath child(String name) {
        return new RemotePath(isRoot() ? text + name : text + "/" + name);
    }

    /** Whether the text begins with the directory's and a slash. By that rule the root counts as below itself. */
    public boolean isBelow(RemotePath directory) {
        return text.startsWith(directory.child("").text);
    }

    /** The names from {@code directory} on, with no leading slash. This path must lie below it. */
    public String relativeTo(RemotePath directory) {
        return text.substring(directory.child("").text.length());
    }

    /** Where this path, which is {@code from} or lies below it, ends up when that is moved or copied. */
    public RemotePath moved(RemotePath from, RemotePath to) {
        return new RemotePath(to.text + text.substring(from.text.length()));
    }

    public Hash lookupHash(AllocationId allocationId) {
        return Hashes.sha3(allocationId + ":" + text);
    }

    /** Unsigned UTF-8 order, which is code point order. {@code String.compareTo} differs past U+FFFF. */
    @Override
    public int compareTo(RemotePath other) {
        int shared = Math.min(text.length(), other.text.length());
        for (int i = 0; i < shared; i++) {
            if (text.charAt(i) != other.text.charAt(i)) {
                return Integer.compare(text.codePointAt(i), other.text.codePointAt(i));
            }
        }
        return Integer.compare(text.length(), other.text.length());
    }

    @Override
    public String toString() {
        return text;
    }

    private static int bytes(String text) {
        return RawNames.bytes(text).length;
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
