package org.shardproof.client.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * What a put will store. It is gathered first, so that a bad name or an unreadable file stops it before any upload.
 *
 * @param leftOut a description of each link and special file, by the remote path that it would have
 * @param timeOnly the files whose content is stored already, so that only their time is to be changed
 */
public record LocalTree(List<Entry> entries, Map<String, String> leftOut, byte[] thumbnail, Set<RemotePath> timeOnly) {
    public record Entry(Path local, RemotePath remote, boolean directory, long size, Instant modified)
            implements ObjectSource {
        @Override
        public Instant readModified() throws IOException {
            return Files.getLastModifiedTime(local).toInstant();
        }

        @Override
        public InputStream open() throws IOException {
            return Files.newInputStream(local);
        }

        @Override
        public String description() {
            return local.toString();
        }

        boolean isStoredAs(ObjectRecord record, Keyring keyring) {
            if (directory != record.isDirectory()
                    || !record.attributes().modifiedAt().equals(Optional.of(modified))) {
                return false;
            }
            return directory || keyring.open(record).matchesFile(local);
        }
    }

    /** {@code local} itself may be a link; links and special files below it are listed in {@code skipped}. */
    public static LocalTree scan(Path local, String remote, Layout layout) {
        LocalTree tree = new LocalTree(new ArrayList<>(), new LinkedHashMap<>(), new byte[0], Set.of());
        try {
            BasicFileAttributes attributes = Files.readAttributes(local, BasicFileAttributes.class);
            if (attributes.isOther()) {
                throw new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS, "cannot store " + local + ": not a regular file or directory");
            }
            tree.add(local, new RemotePath(remote), attributes, layout);
        } catch (IOException e) {
            throw ShardproofException.io("read " + (e instanceof FileSystemException at ? at.getFile() : local), e);
        }
        return tree;
    }

    public LocalTree withThumbnail(Path image) {
        ShardproofException.require(
                entries.size() == 1 && files() == 1,
                ErrorCode.INVALID_PARAMETERS,
                "only a single file can have a thumbnail");
        try (InputStream in = Files.newInputStream(image)) {
            byte[] bytes = in.readNBytes(Limits.THUMBNAIL_BYTES + 1);
            ShardproofException.require(
                    bytes.length > 0 && bytes.length <= Limits.THUMBNAIL_BYTES,
                    ErrorCode.LIMIT_EXCEEDED,
                    "cannot use " + image + ": a thumbnail is 1 byte to " + (Limits.THUMBNAIL_BYTES >> 20) + " MiB");
            return new LocalTree(entries, leftOut, bytes, timeOnly);
        } catch (IOException e) {
            throw ShardproofException.io("read " + image, e);
        }
    }

    /** The same for as long as these files seem unchanged. A directory's time is left out, as any new file changes it. */
    String fingerprint(List<Entry> some) {
        MessageDigest digest = Hashes.newSha256();
        digest.update(Hashes.sha256(thumbnail));
        some.forEach(entry -> digest.update((Hashes.join(
                                entry.local().toAbsolutePath().normalize(),
                                entry.remote(),
                                entry.size(),
                                entry.directory() ? "" : entry.modified())
                        + "\0")
                .getBytes(UTF_8)));
        return Hashes.hex(digest.digest());
    }

    public List<String> skipped() {
        return List.copyOf(leftOut.values());
    }

    public long bytes() {
        return toSend().mapToLong(Entry::size).sum();
    }

    public long files() {
        return toSend().count();
    }

    public Stream<Entry> toSend() {
        return entries.stream().filter(entry -> !entry.directory() && !timeOnly.contains(entry.remote()));
    }

    private void add(Path local, RemotePath remote, BasicFileAttributes attributes, Layout layout) throws IOException {
        if (attributes.isSymbolicLink() || attributes.isOther()) {
            leftOut.put(remote.text(), local + (attributes.isOther() ? " (not a regular file)" : " (symbolic link)"));
            return;
        }
        remote.check();
        if (!Files.isReadable(local)) {
            throw new AccessDeniedException(local.toString());
        }
        if (attributes.isRegularFile()) {
            CodedContent.checkSize(local.toString(), attributes.size(), layout);
            entries.add(new Entry(
                    local,
                    remote,
                    false,
                    attributes.size(),
                    attributes.lastModifiedTime().toInstant()));
            return;
        }
        if (!remote.isRoot()) {
            entries.add(new Entry(
                    local, remote, true, 0, attributes.lastModifiedTime().toInstant()));
        }
        for (Path child : childrenOf(local)) {
            add(
                    child,
                    remote.child(nameOf(child)),
                    Files.readAttributes(child, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS),
                    layout);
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
