package org.shardproof.client.files.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;

/** Looks at a local tree, one name at a time. Whatever is not to be stored throws a {@link LeftOutException}. */
public final class LocalScan {
    private static final String CACHE_TAG = "CACHEDIR.TAG";
    private static final byte[] CACHE_SIGNATURE = "Signature: 8a477f597d28d172789f06886806bc55".getBytes(UTF_8);

    private final Filter filter;
    private final Patterns patterns;
    private final Mounts mounts = Mounts.read();
    private final List<FileStatus> own = new ArrayList<>();
    private final String typed;
    private LocalFile top;
    private boolean inside;

    /** In byte order. Only names are held, since there may be millions. Unless {@code whole}, others were excluded. */
    public record Listing(List<Bytes> names, boolean whole) {}

    /** {@code local} is what the user named, which may be a link. */
    public LocalScan(Path local, RemotePath remote, Filter filter) {
        this.filter = filter;
        this.typed = LocalPaths.text(local);
        try {
            Path real = local.toRealPath();
            FileStatus status = FileStatus.of(real);
            require(status.kind() != FileStatus.Kind.SPECIAL, "not a regular file or directory");
            if (!Files.isReadable(real)) {
                throw new AccessDeniedException(typed);
            }
            for (Path directory : filter.own()) {
                if (Files.exists(directory)) {
                    own.add(FileStatus.of(directory.toRealPath()));
                }
            }
            require(
                    own.stream().noneMatch(status::isSameFile),
                    "it is Shardproof's own folder, with its keys and live data");
            this.top = new LocalFile(
                    real, remote, status, 0, isMountPoint(real, status, FileStatus.of(DurableFiles.parentOf(real))));
            this.patterns = new Patterns(
                    filter.patterns(),
                    Stream.of(
                                    ".",
                                    LocalPaths.text(real),
                                    LocalPaths.text(local.toAbsolutePath().normalize()))
                            .distinct()
                            .toList());
        } catch (IOException e) {
            throw ShardproofException.io("read " + typed, e);
        }
    }

    public LocalFile top() {
        return top;
    }

    /** For a single file whose remote path has turned out to be a directory's. It goes down only once. */
    public void storeInside() {
        if (inside) {
            return;
        }
        inside = true;
        RemotePath path = top.remote().child(typed.substring(typed.lastIndexOf('/') + 1));
        top = new LocalFile(top.local(), path.checkInVolume(), top.status(), 0, false);
    }

    /** The local path of what is stored at {@code remote}, as the user would write it. */
    public String describe(RemotePath remote) {
        return remote.equals(top.remote())
                ? typed
                : typed + (typed.endsWith("/") ? "" : "/") + remote.relativeTo(top.remote());
    }

    public Listing list(LocalFile directory) {
        if (directory.mountPoint() && !directory.equals(top)) {
            if (filter.oneFileSystem()) {
                return new Listing(List.of(), false);
            } else if (mounts.isKernels(directory.local())) {
                throw LeftOutException.skipped("a file system of the kernel's");
            }
        }
        if (filter.caches() && isCache(directory.local())) {
            return new Listing(List.of(Bytes.utf8(CACHE_TAG)), false);
        }
        List<Bytes> names = new ArrayList<>();
        try (DirectoryStream<Path> listing = Files.newDirectoryStream(directory.local())) {
            listing.forEach(child -> names.add(Bytes.utf8(LocalPaths.text(child.getFileName()))));
        } catch (DirectoryIteratorException e) {
            throw LeftOutException.unreadable(requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw LeftOutException.unreadable(e);
        }
        // A name that is renamed meanwhile may be listed twice.
        return new Listing(names.stream().sorted().distinct().toList(), true);
    }

    public LocalFile child(LocalFile directory, Bytes name) {
        String text = name.text();
        Path local = LocalPaths.resolve(directory.local(), text);
        RemotePath remote = directory.remote().child(text);
        FileStatus status;
        try {
            status = FileStatus.of(local);
        } catch (IOException e) {
            requireIncluded(remote, false);
            requireIncluded(remote, true);
            throw LeftOutException.unreadable(e);
        }
        requireIncluded(remote, status.kind() == FileStatus.Kind.DIRECTORY);
        requireStorable(text, status);
        try {
            remote.checkInVolume();
        } catch (ShardproofException e) {
            throw LeftOutException.failed(e.getMessage());
        }
        int levels = directory.mountPoint() ? 1 : directory.levels() + 1;
        return new LocalFile(local, remote, status, levels, isMountPoint(local, status, directory.status()));
    }

    public boolean excludes(RemotePath remote, boolean directory) {
        return patterns.excludes(remote.relativeTo(top.remote()), directory);
    }

    private void requireIncluded(RemotePath remote, boolean directory) {
        if (excludes(remote, directory)) {
            throw new LeftOutException(LeftOutException.Kind.EXCLUDED, "excluded");
        }
    }

    private void requireStorable(String name, FileStatus status) {
        if (status.kind() == FileStatus.Kind.SPECIAL) {
            throw LeftOutException.skipped("not a regular file");
        } else if (status.kind() == FileStatus.Kind.FILE && PendingFile.isTemporary(name)) {
            throw LeftOutException.skipped("a partial file of Shardproof's");
        } else if (status.kind() == FileStatus.Kind.DIRECTORY && own.stream().anyMatch(status::isSameFile)) {
            throw LeftOutException.skipped("Shardproof's own folder");
        }
    }

    private boolean isMountPoint(Path path, FileStatus status, FileStatus parent) {
        return status.kind() == FileStatus.Kind.DIRECTORY && (status.device() != parent.device() || mounts.has(path));
    }

    private static boolean isCache(Path directory) {
        Path tag = directory.resolve(CACHE_TAG);
        if (!Files.isRegularFile(tag, NOFOLLOW_LINKS)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(tag)) {
            return Arrays.equals(in.readNBytes(CACHE_SIGNATURE.length), CACHE_SIGNATURE);
        } catch (IOException e) {
            // The tag is then named as unreadable, like any file.
            return false;
        }
    }

    private void require(boolean condition, String otherwise) {
        ShardproofException.require(
                condition, ErrorCode.INVALID_PARAMETERS, "cannot store " + typed + ": " + otherwise);
    }
}
