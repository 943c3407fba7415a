package org.shardproof.client.files.restore;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.local.FileStatus;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.ShardproofException;

/**
 * Gives what was restored its time, owner and mode. What a disk does not take is noted.
 *
 * @param own false for another wallet's files, which get no owner and no right to run as somebody
 */
record LocalAttributes(Report report, boolean own) {
    static final int OWNER_BITS = 0700;

    private static final int SET_UID = 04000;
    private static final int SET_GID = 02000;
    private static final int PLAIN_BITS = 0777;
    private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

    /** Every file system has these years. Other times are read back. */
    private static final Instant FIRST_COMMON = Instant.parse("1980-01-02T00:00:00Z");

    private static final Instant LAST_COMMON = Instant.parse("2038-01-01T00:00:00Z");
    private static final Instant LAST_IN_NANOS = Instant.EPOCH.plusNanos(Long.MAX_VALUE);

    /** One that is stored without a mode stays private, or takes that of the file which it has {@code replaced}. */
    void apply(StoredFile file, Path path, @Nullable FileStatus replaced) throws IOException {
        applyTime(file, path);
        Metadata.Posix wanted = file.metadata().posix();
        if (wanted != null) {
            Metadata.Posix actual = applyOwner(file, path, wanted);
            int withheld = (own && actual.uid() == wanted.uid() ? 0 : SET_UID)
                    | (own && actual.gid() == wanted.gid() ? 0 : SET_GID);
            applyMode(file, path, wanted.mode() & ~withheld);
        } else if (replaced != null) {
            applyMode(file, path, replaced.posix().mode() & PLAIN_BITS);
        }
    }

    void applyTime(StoredFile file, Path path) throws IOException {
        Instant time = file.modified().orElse(null);
        if (time == null) {
            return;
        }
        try {
            setTime(path, time, file.linkTarget().isPresent());
        } catch (FileSystemException e) {
            report.noteOnce(file.path().text(), "its time could not be set: " + ShardproofException.reason(e));
            return;
        }
        if (time.isBefore(FIRST_COMMON) || time.isAfter(LAST_COMMON)) {
            Instant actual = Files.getLastModifiedTime(path, NOFOLLOW_LINKS).toInstant();
            if (!actual.equals(time)) {
                report.note(file.path().text(), "its time is " + time + ", and could be set only to " + actual);
            }
        }
    }

    void applyMode(StoredFile file, Path path, int mode) throws IOException {
        try {
            if (file.isDirectory() && !ROOT) {
                // To be sure of no link, the JDK opens the path, which its mode may forbid. Only root could harm
                // another's file.
                Files.setAttribute(path, "unix:mode", mode);
            } else if (file.linkTarget().isEmpty()) {
                Files.setAttribute(path, "unix:mode", mode, NOFOLLOW_LINKS);
            }
        } catch (FileSystemException e) {
            report.noteOnce(file.path().text(), "its mode could not be set: " + ShardproofException.reason(e));
        }
    }

    /** Returns the owner that it then has. Any user may give their own file to one of their groups. */
    private Metadata.Posix applyOwner(StoredFile file, Path path, Metadata.Posix wanted) throws IOException {
        Metadata.Posix actual = FileStatus.of(path).posix();
        if (!own || (actual.uid() == wanted.uid() && actual.gid() == wanted.gid())) {
            return actual;
        } else if (!ROOT && actual.uid() != wanted.uid()) {
            report.noteOnce(file.path().text(), "it had another owner, whom only root can restore");
            return actual;
        }
        try {
            Files.setAttribute(path, "unix:gid", wanted.gid(), NOFOLLOW_LINKS);
            Files.setAttribute(path, "unix:uid", wanted.uid(), NOFOLLOW_LINKS);
        } catch (FileSystemException e) {
            report.noteOnce(file.path().text(), "its owner could not be set: " + ShardproofException.reason(e));
        }
        return FileStatus.of(path).posix();
    }

    /** The JDK's newer call takes no fraction before 1970 and nothing after 2262. Its older takes milliseconds, and follows links. */
    private static void setTime(Path path, Instant time, boolean link) throws IOException {
        boolean set = time.isAfter(LAST_IN_NANOS)
                && !link
                && LocalPaths.isExact(path.toString())
                && path.toFile().setLastModified(FileTime.from(time).toMillis());
        if (!set) {
            Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
                    .setTimes(
                            FileTime.from(time.isBefore(Instant.EPOCH) ? time.truncatedTo(ChronoUnit.SECONDS) : time),
                            null,
                            null);
        }
    }
}
