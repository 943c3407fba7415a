package org.shardproof.client.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/** Something on this machine that a put meets, and the path that it would be stored at. */
public record LocalFile(Path local, RemotePath remote, Kind kind, long size, Instant modified) {
    public enum Kind {
        FILE,
        DIRECTORY,
        LINK,
        SPECIAL
    }

    /** What the user named, which may be a link. */
    public static LocalFile top(Path local, RemotePath remote) {
        LocalFile top = read(local, remote);
        ShardproofException.require(
                !top.isLeftOut(),
                ErrorCode.INVALID_PARAMETERS,
                "cannot store " + local + ": not a regular file or directory");
        return top;
    }

    /** Whether a local file has exactly that content. */
    static boolean hasContent(Path local, long size, Hash hash) {
        try {
            return Files.isRegularFile(local)
                    && Files.isReadable(local)
                    && Files.size(local) == size
                    && FileHashes.matches(local, hash);
        } catch (IOException e) {
            throw ShardproofException.io("read " + local, e);
        }
    }

    public static byte[] readThumbnail(Path image) {
        try (InputStream in = Files.newInputStream(image)) {
            byte[] bytes = in.readNBytes(Limits.THUMBNAIL_BYTES + 1);
            ShardproofException.require(
                    bytes.length > 0 && bytes.length <= Limits.THUMBNAIL_BYTES,
                    ErrorCode.LIMIT_EXCEEDED,
                    "cannot use " + image + ": a thumbnail is 1 byte to " + (Limits.THUMBNAIL_BYTES >> 20) + " MiB");
            return bytes;
        } catch (IOException e) {
            throw ShardproofException.io("read " + image, e);
        }
    }

    public boolean isDirectory() {
        return kind == Kind.DIRECTORY;
    }

    boolean isLeftOut() {
        return kind == Kind.LINK || kind == Kind.SPECIAL;
    }

    /** For one that is left out. */
    String description() {
        return local + (kind == Kind.LINK ? " (symbolic link)" : " (not a regular file)");
    }

    /** A directory's names, in byte order. Only they are held, since there may be millions. */
    List<Bytes> names() {
        List<Bytes> names = new ArrayList<>();
        try (DirectoryStream<Path> listing = Files.newDirectoryStream(local)) {
            listing.forEach(child -> names.add(nameOf(child)));
        } catch (DirectoryIteratorException e) {
            throw ShardproofException.io("read " + local, e.getCause());
        } catch (IOException e) {
            throw ShardproofException.io("read " + local, e);
        }
        Collections.sort(names);
        return names;
    }

    LocalFile child(Bytes name) {
        String text = name.text();
        return read(local.resolve(text), remote.child(text), LinkOption.NOFOLLOW_LINKS);
    }

    private static LocalFile read(Path local, RemotePath remote, LinkOption... options) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(local, BasicFileAttributes.class, options);
            Instant modified = attributes.lastModifiedTime().toInstant();
            if (attributes.isSymbolicLink() || attributes.isOther()) {
                return new LocalFile(local, remote, attributes.isOther() ? Kind.SPECIAL : Kind.LINK, 0, modified);
            }
            remote.check();
            if (!Files.isReadable(local)) {
                throw new AccessDeniedException(local.toString());
            }
            return attributes.isDirectory()
                    ? new LocalFile(local, remote, Kind.DIRECTORY, 0, modified)
                    : new LocalFile(local, remote, Kind.FILE, attributes.size(), modified);
        } catch (IOException e) {
            throw ShardproofException.io("read " + local, e);
        }
    }

    /** Bytes that are not text would be stored under a changed name, and two such names could become one. */
    private static Bytes nameOf(Path file) {
        String name = String.valueOf(file.getFileName());
        InvalidPathException cause = null;
        try {
            if (file.resolveSibling(name).equals(file)) {
                return Bytes.utf8(name);
            }
        } catch (InvalidPathException e) {
            cause = e;
        }
        throw new ShardproofException(
                ErrorCode.INVALID_PARAMETERS,
                "cannot store " + file + ": its name is not valid UTF-8; rename it",
                cause);
    }
}
