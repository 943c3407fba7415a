package org.shardproof.client.files.local;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Map;
import java.util.Optional;
import org.shardproof.client.volume.format.Metadata;

/** What {@code lstat} says of a file. {@code changed} is the change time, which no program can set. */
public record FileStatus(
        Kind kind,
        long size,
        Instant modified,
        Instant changed,
        long device,
        long inode,
        int links,
        Metadata.Posix posix) {
    private static final int TYPE_BITS = 0170000;

    /** File times move in ticks of at most 10 ms, or in whole seconds and worse where they are coarse. */
    private static final Duration TICK = Duration.ofMillis(100);

    private static final Duration COARSE_TICK = Duration.ofSeconds(3);

    public enum Kind {
        FILE,
        DIRECTORY,
        LINK,
        SPECIAL
    }

    public static FileStatus of(Path path) throws IOException {
        Map<String, Object> stat = Files.readAttributes(
                path, "unix:mode,size,lastModifiedTime,ctime,dev,ino,nlink,uid,gid", NOFOLLOW_LINKS);
        int mode = (int) requireNonNull(stat.get("mode"));
        Kind kind =
                switch (mode & TYPE_BITS) {
                    case 0100000 -> Kind.FILE;
                    case 0040000 -> Kind.DIRECTORY;
                    case 0120000 -> Kind.LINK;
                    default -> Kind.SPECIAL;
                };
        return new FileStatus(
                kind,
                kind == Kind.FILE ? (long) requireNonNull(stat.get("size")) : 0,
                ((FileTime) requireNonNull(stat.get("lastModifiedTime"))).toInstant(),
                ((FileTime) requireNonNull(stat.get("ctime"))).toInstant(),
                (long) requireNonNull(stat.get("dev")),
                (long) requireNonNull(stat.get("ino")),
                (int) requireNonNull(stat.get("nlink")),
                new Metadata.Posix(mode & Metadata.Posix.MODE_BITS, (int) requireNonNull(stat.get("uid")), (int)
                        requireNonNull(stat.get("gid"))));
    }

    /** Empty if nothing is there. */
    public static Optional<FileStatus> find(Path path) throws IOException {
        try {
            return Optional.of(of(path));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    boolean isSameFile(FileStatus other) {
        return device == other.device && inode == other.inode;
    }

    /** Whether a write from now on would give another change time. One in the same tick would not. */
    boolean isSettled() {
        Instant now = Clock.system(ZoneOffset.UTC).instant();
        return changed.plus(hasFineTimes() ? TICK : COARSE_TICK).isBefore(now);
    }

    /** The file systems that do not, such as FAT and many over a network, have no true change time either. */
    boolean hasFineTimes() {
        return changed.get(ChronoField.NANO_OF_SECOND) % 10_000_000 != 0;
    }
}
