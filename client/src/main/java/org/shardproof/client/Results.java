package org.shardproof.client;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.tree.RemotePath;

/** Turns what the layers below report into the SDK's records. */
final class Results {
    private Results() {}

    static Storage.Stored stored(RemotePath path, Report report, long resumed, Storage.Changed changed) {
        return new Storage.Stored(
                path.text(),
                report.files(),
                report.bytes(),
                Math.min(report.bytes(), resumed),
                changed.commits(),
                report.skipped(),
                report.notes(),
                report.failed(Storage.Failure::new),
                changed.warnings(),
                changed.version());
    }

    static Storage.Synced synced(RemotePath path, Report report, Storage.Changed changed) {
        return new Storage.Synced(
                path.text(),
                report.sent(),
                report.bytes(),
                report.unchanged(),
                report.removed(),
                changed.commits(),
                report.skipped(),
                report.notes(),
                report.failed(Storage.Failure::new),
                changed.warnings(),
                changed.version());
    }

    static Storage.Entry entry(StoredFile file, String name) {
        return new Storage.Entry(
                name,
                typeOf(file),
                file.size(),
                file.modified().orElse(null),
                permissionsOf(file),
                file.linkTarget().orElse(""));
    }

    static Storage.Info info(StoredFile file) {
        Storage.Type type = typeOf(file);
        return new Storage.Info(
                file.path().name(),
                type,
                file.size(),
                file.entries(),
                file.modified().orElse(null),
                type == Storage.Type.FILE ? file.hash().hex() : "",
                file.mediaType(),
                file.thumbnail().map(StoredFile::size).orElse(0L),
                permissionsOf(file),
                file.linkTarget().orElse(""));
    }

    /** Empty for what nobody would call a difference, such as the time of a directory in which something changed. */
    static Optional<History.Difference> difference(RemotePath path, @Nullable Entry before, @Nullable Entry after) {
        Entry shown = requireNonNull(after == null ? before : after);
        Storage.Type file = shown.content() instanceof Content.Link ? Storage.Type.LINK : Storage.Type.FILE;
        return changeOf(before, after)
                .map(change -> new History.Difference(
                        path.text(), change, shown.isDirectory() ? Storage.Type.DIRECTORY : file, shown.size()));
    }

    private static Optional<History.Change> changeOf(@Nullable Entry before, @Nullable Entry after) {
        if (before == null || after == null) {
            return Optional.of(before == null ? History.Change.ADDED : History.Change.REMOVED);
        } else if (before.isDirectory()) {
            return Optional.of(History.Change.METADATA)
                    .filter(any -> !Objects.equals(
                            before.metadata().posix(), after.metadata().posix()));
        }
        boolean same = (before.content() instanceof Content.File one && after.content() instanceof Content.File other)
                ? one.hash().equals(other.hash())
                : before.content().equals(after.content());
        return Optional.of(same ? History.Change.METADATA : History.Change.CHANGED);
    }

    private static Storage.Type typeOf(StoredFile file) {
        if (file.isDirectory()) {
            return Storage.Type.DIRECTORY;
        }
        return file.linkTarget().isPresent() ? Storage.Type.LINK : Storage.Type.FILE;
    }

    private static Storage.@Nullable Permissions permissionsOf(StoredFile file) {
        Metadata.Posix posix = file.metadata().posix();
        return posix == null
                ? null
                : new Storage.Permissions(
                        posix.mode(), Integer.toUnsignedLong(posix.uid()), Integer.toUnsignedLong(posix.gid()));
    }
}
