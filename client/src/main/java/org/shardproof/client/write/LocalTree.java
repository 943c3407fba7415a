package org.shardproof.client.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.ObjectChanges;
import org.shardproof.core.tree.RemotePath;

/** What a put will store. It is gathered first, so that a bad name or an unreadable file stops it before any upload. */
public record LocalTree(List<Entry> entries, List<String> skipped) {

    /** A file, or a directory that nothing stored lies in. */
    public record Entry(Path local, String remote, boolean directory, long size) {}

    /** {@code local} itself may be a link; links and special files below it are listed in {@code skipped}. */
    public static LocalTree scan(Path local, String remote, Layout layout) {
        LocalTree tree = new LocalTree(new ArrayList<>(), new ArrayList<>());
        try {
            BasicFileAttributes attributes = Files.readAttributes(local, BasicFileAttributes.class);
            if (attributes.isOther()) {
                throw new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS, "cannot store " + local + ": not a regular file or directory");
            }
            tree.add(local, remote, attributes, layout);
        } catch (IOException e) {
            throw ShardproofException.io("read " + (e instanceof FileSystemException at ? at.getFile() : local), e);
        }
        return tree;
    }

    public long bytes() {
        return entries.stream().mapToLong(Entry::size).sum();
    }

    public long files() {
        return entries.stream().filter(entry -> !entry.directory()).count();
    }

    private void add(Path local, String remote, BasicFileAttributes attributes, Layout layout) throws IOException {
        if (attributes.isSymbolicLink() || attributes.isOther()) {
            skipped.add(local + (attributes.isOther() ? " (not a regular file)" : " (symbolic link)"));
            return;
        }
        RemotePath.check(remote);
        if (!Files.isReadable(local)) {
            throw new AccessDeniedException(local.toString());
        }
        if (attributes.isRegularFile()) {
            ObjectChanges.checkSize(local.toString(), attributes.size(), layout);
            entries.add(new Entry(local, remote, false, attributes.size()));
            return;
        }
        int before = entries.size();
        for (Path child : childrenOf(local)) {
            add(
                    child,
                    RemotePath.child(remote, nameOf(child)),
                    Files.readAttributes(child, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS),
                    layout);
        }
        if (entries.size() == before && !remote.equals(RemotePath.ROOT)) {
            entries.add(new Entry(local, remote, true, 0));
        }
    }

    private static List<Path> childrenOf(Path directory) throws IOException {
        try (Stream<Path> listing = Files.list(directory)) {
            List<Path> children =
                    listing.limit(Limits.DIRECTORY_ENTRIES + 1L).sorted().toList();
            ShardproofException.require(
                    children.size() <= Limits.DIRECTORY_ENTRIES,
                    ErrorCode.LIMIT_EXCEEDED,
                    directory + " has more than " + Limits.DIRECTORY_ENTRIES + " entries, the limit for one directory");
            return children;
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Bytes that are not text would be stored under a changed name, and two such names could become one. */
    private static String nameOf(Path file) {
        String name = String.valueOf(file.getFileName());
        String problem = "cannot store " + file + ": its name is not valid UTF-8; rename it";
        try {
            ShardproofException.require(file.resolveSibling(name).equals(file), ErrorCode.INVALID_PARAMETERS, problem);
        } catch (InvalidPathException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, problem, e);
        }
        return name;
    }
}
