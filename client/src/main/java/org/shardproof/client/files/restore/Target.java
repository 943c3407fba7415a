package org.shardproof.client.files.restore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.local.FileStatus;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/**
 * The local directory that a tree is restored into. A path is given out only if each directory on the way to it was found to be
 * a real one, under exactly its name. So nothing is written through a link, or outside.
 */
final class Target {
    private static final String OTHER_SPELLING =
            "another name is there that this disk takes for the same, as with A and a";

    private final Path top;
    private final RemotePath base;
    private final Set<RemotePath> blocked = new HashSet<>();

    /** For the directories on the way to the latest path that was there already. */
    private final Deque<Names> listings = new ArrayDeque<>();

    /** Digests of the names in a directory, as the disk spells them. */
    private record Names(Path directory, long[] sorted) {}

    Target(Path top, RemotePath base) {
        this.top = top;
        this.base = base;
    }

    /** Throws if something of another kind is there. A file is never put in the place of a link, or the other way round. */
    static Spot spotAt(StoredFile file, Path local) throws IOException {
        FileStatus existing = FileStatus.find(local).orElse(null);
        FileStatus.Kind wanted = kindOf(file);
        if (existing != null && existing.kind() != wanted) {
            throw clash(
                    local,
                    existing.kind() == FileStatus.Kind.LINK
                            ? "it is a symbolic link"
                            : "it exists and is not a " + nameOf(wanted));
        }
        return new Spot(file, local, existing);
    }

    /** Remote names hold no slash and are never . or .., so the result stays below the top. */
    Path locate(RemotePath path) {
        return LocalPaths.resolve(top, path.relativeTo(base));
    }

    /** For files in the plan's order, from one thread. */
    Spot spotOf(StoredFile file) throws IOException {
        Path local = locate(file.path());
        Spot spot = spotAt(file, local);
        if (spot.existing() != null && !isSpelt(local)) {
            throw clash(local, OTHER_SPELLING);
        }
        return spot;
    }

    /** Nothing is written at that path or below. */
    void block(RemotePath directory) {
        blocked.add(directory);
    }

    boolean isBlocked(RemotePath path) {
        return !blocked.isEmpty()
                && Stream.iterate(path, above -> !above.equals(RemotePath.NONE), RemotePath::parent)
                        .anyMatch(blocked::contains);
    }

    /** Gives a temporary file its name. Of two names that the disk takes for one, the second fails. */
    void place(Path temporary, Spot spot) throws IOException {
        if (spot.existing() != null) {
            Files.move(temporary, spot.local(), StandardCopyOption.ATOMIC_MOVE);
            return;
        }
        try {
            synchronized (this) {
                Files.move(temporary, spot.local());
            }
        } catch (FileAlreadyExistsException e) {
            if (!isListed(spot.local())) {
                throw clash(spot.local(), OTHER_SPELLING);
            }
            // Another program has made it meanwhile, such as a second get.
            place(temporary, spotAt(spot.file(), spot.local()));
        }
    }

    private boolean isSpelt(Path local) throws IOException {
        Path directory = DurableFiles.parentOf(local);
        listings.removeIf(names -> !directory.startsWith(names.directory()));
        if (listings.isEmpty() || !listings.getLast().directory().equals(directory)) {
            try (Stream<Path> children = Files.list(directory)) {
                listings.add(new Names(
                        directory, children.mapToLong(Target::digestOf).sorted().toArray()));
            }
        }
        return Arrays.binarySearch(listings.getLast().sorted(), digestOf(local)) >= 0 || isListed(local);
    }

    private static boolean isListed(Path local) throws IOException {
        try (Stream<Path> children = Files.list(DurableFiles.parentOf(local))) {
            return children.anyMatch(local::equals);
        }
    }

    private static long digestOf(Path path) {
        return ByteBuffer.wrap(Hashes.sha256(RawNames.bytes(LocalPaths.text(path.getFileName()))))
                .getLong();
    }

    private static FileStatus.Kind kindOf(StoredFile file) {
        if (file.isDirectory()) {
            return FileStatus.Kind.DIRECTORY;
        }
        return file.linkTarget().isPresent() ? FileStatus.Kind.LINK : FileStatus.Kind.FILE;
    }

    private static String nameOf(FileStatus.Kind kind) {
        return switch (kind) {
            case DIRECTORY -> "directory";
            case LINK -> "symbolic link";
            case FILE, SPECIAL -> "regular file";
        };
    }

    private static FileSystemException clash(Path local, String reason) {
        return new FileSystemException(LocalPaths.text(local), null, reason);
    }
}
