package org.shardproof.client.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.files.local.LocalScan;
import org.shardproof.client.files.local.OpenFile;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/**
 * Goes through a local tree beside the stored one, and decides what is sent, kept and removed. What cannot be stored is reported,
 * and keeps its stored copy. Memory grows only with the names of the directories that it is in.
 */
final class TreeUpdate<E> {
    private static final Instant FIRST_IN_NANOS = Instant.EPOCH.plusNanos(Long.MIN_VALUE);
    private static final Instant LAST_IN_NANOS = Instant.EPOCH.plusNanos(Long.MAX_VALUE);

    private final Upload upload;
    private final UploadRules rules;
    private final Destination<E> destination;
    private final Report report;
    private final Set<RemotePath> spared = new HashSet<>();
    private boolean sawFile;

    /** Whether the walk is on a disk that seems not to be mounted. Nothing there is removed. */
    private boolean unmounted;

    private boolean heldBack;

    private record Hashed(LocalFile file, Hash hash) {}

    TreeUpdate(Upload upload, Destination<E> destination, Report report) {
        this.upload = upload;
        this.rules = upload.rules();
        this.destination = destination;
        this.report = report;
    }

    /** Returns the top's new entry. */
    @Nullable
    E run(@Nullable E stored) {
        LocalFile top = upload.top();
        E made = orLeftOut(top.remote(), stored, () -> replacing(stored, top));
        ShardproofException.require(
                sawFile || rules.deletesUnmounted() || report.removed().isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "there is no local file, so all in " + top.remote()
                        + " would be removed; is the disk mounted? If that is what you want, add --delete-unmounted");
        return made;
    }

    /** Whether the path was left out, or is a directory in which the local tree did not decide what is stored. */
    boolean spared(RemotePath path) {
        return spared.contains(path);
    }

    @Nullable
    E orLeftOut(RemotePath path, @Nullable E stored, Supplier<@Nullable E> made) {
        try {
            return made.get();
        } catch (LeftOutException e) {
            if (e.kind() != LeftOutException.Kind.EXCLUDED && spared.add(path)) {
                report.add(upload.scan().describe(path), e);
            }
            return stored;
        }
    }

    private @Nullable E replacing(@Nullable E before, LocalFile local) {
        destination.checkStorable(local);
        sawFile |= !local.isDirectory();
        StoredFile stored = before == null ? null : destination.view(local.remote(), before);
        if (local.isLink() && stored != null && mayStandFor(local, stored)) {
            throw LeftOutException.skipped(
                    "a symbolic link, which may lead to the very files that are stored there; rm those to store it");
        }
        boolean otherKind = stored != null && stored.isDirectory() != local.isDirectory();
        if (otherKind) {
            rules.requireGivesWay(local.isDirectory(), local.remote(), local.equals(upload.top()));
            if (unmounted) {
                heldBack = true;
                return before;
            } else if (namesAbsentDisks(local.local(), local.remote(), requireNonNull(before))) {
                return before;
            }
        }
        E earlier = otherKind ? null : before;
        E made = local.isDirectory() ? directory(local, earlier) : file(local, earlier);
        if (otherKind) {
            destination.removing(local.remote(), true);
            report.addRemoved(local.remote());
        }
        noteInexactTime(local);
        return made;
    }

    private @Nullable E directory(LocalFile local, @Nullable E earlier) {
        LocalScan.Listing listing = upload.scan().list(local);
        Destination.Folder<E> folder = destination.enter(local, listing.names().size(), earlier);
        boolean deletes = rules.deletes() && listing.whole();
        boolean wasMountPoint = earlier != null && destination.wasMountPoint(local.local(), earlier);
        boolean holds = !unmounted && wasMountPoint && seemsUnmounted(local, listing);
        if (holds) {
            unmounted = true;
            heldBack = false;
        }
        updateChildren(local, listing.names(), folder, deletes);
        boolean held = holds && heldBack;
        if (holds) {
            unmounted = false;
        }
        if (held) {
            failAsUnmounted(local.remote());
        } else if (!listing.whole()) {
            spared.add(local.remote());
        }
        return folder.finish(!held, local.mountPoint() || held || (wasMountPoint && !deletes));
    }

    private void updateChildren(LocalFile local, List<Bytes> names, Destination.Folder<E> folder, boolean deletes) {
        BiConsumer<Bytes, E> absent =
                (name, entry) -> folder.set(name, entry, deletes && removes(local, name, entry) ? null : entry);
        for (Bytes name : names) {
            folder.othersBefore(name, absent);
            E before = folder.find(name);
            folder.set(
                    name,
                    before,
                    orLeftOut(
                            local.remote().child(name.text()),
                            before,
                            () -> replacing(before, upload.scan().child(local, name))));
        }
        folder.othersBefore(null, absent);
    }

    /** As after a move to another disk: the link would take the place of files that no run stores any more. */
    private boolean mayStandFor(LocalFile link, StoredFile stored) {
        if (stored.linkTarget().isPresent()) {
            return false;
        }
        try {
            Path real = link.local().toRealPath();
            return Files.isDirectory(real) == stored.isDirectory()
                    && !real.startsWith(upload.top().local());
        } catch (IOException leadsNowhere) {
            // Its disk may be away. Version 0.1.0 stored no modes, and what a link led to only by a put of its own.
            return stored.isDirectory() || stored.metadata().posix() == null;
        }
    }

    private boolean seemsUnmounted(LocalFile formerMountPoint, LocalScan.Listing listing) {
        return !rules.deletesUnmounted()
                && (!formerMountPoint.mountPoint() || listing.names().isEmpty());
    }

    /** For a stored entry that the local directory lacks. */
    private boolean removes(LocalFile parent, Bytes name, E entry) {
        RemotePath path = parent.remote().child(name.text());
        StoredFile stored = destination.view(path, entry);
        if (upload.scan().excludes(path, stored.isDirectory())) {
            return false;
        } else if (unmounted) {
            heldBack = true;
            return false;
        } else if (namesAbsentDisks(LocalPaths.resolve(parent.local(), name.text()), path, entry)) {
            return false;
        }
        destination.removing(path, false);
        report.addRemoved(path);
        return true;
    }

    /** For a stored entry that is to be removed: whether it is or holds a mount point's copy, and so must stay. */
    private boolean namesAbsentDisks(Path local, RemotePath path, E entry) {
        StoredFile stored = destination.view(path, entry);
        if (rules.deletesUnmounted() || !stored.isDirectory() || stored.entries() == 0) {
            return false;
        } else if (destination.wasMountPoint(local, entry)) {
            failAsUnmounted(path);
            return true;
        }
        destination.forEachChild(path, entry, (name, child) -> {
            if (namesAbsentDisks(LocalPaths.resolve(local, name.text()), path.child(name.text()), child)) {
                spared.add(path);
            }
        });
        return spared.contains(path);
    }

    private void failAsUnmounted(RemotePath path) {
        spared.add(path);
        report.fail(
                upload.scan().describe(path),
                "it was a mount point, and its disk seems not to be mounted, so nothing in it was removed; mount it, or add --delete-unmounted");
    }

    private @Nullable E file(LocalFile local, @Nullable E earlier) {
        LocalFile unchanged = earlier == null ? null : unchanged(local, destination.view(local.remote(), earlier));
        if (unchanged == null) {
            return destination.send(local, earlier);
        }
        report.addUnchanged();
        return destination.keep(unchanged, requireNonNull(earlier));
    }

    /** The file as it is now, if it need not be sent. */
    private @Nullable LocalFile unchanged(LocalFile local, StoredFile stored) {
        if (local.isLink() || stored.linkTarget().isPresent()) {
            return rules.sync()
                            && local.isLink()
                            && stored.linkTarget()
                                    .equals(Optional.of(local.linkTarget().text()))
                    ? local
                    : null;
        } else if (stored.size() != local.size() || (!rules.sync() && local.equals(upload.top()))) {
            return null;
        }
        boolean sameTime = stored.modified().equals(Optional.of(local.modified()));
        boolean stamped = sameTime && upload.stamps().vouchFor(local, stored.hash());
        boolean trusted =
                switch (rules.trust()) {
                    case NOTHING -> false;
                    case STAMPS -> stamped;
                    case SIZE_AND_TIME -> sameTime;
                };
        if (trusted) {
            return local;
        }
        return rules.sync() || stamped ? compare(local, stored.hash(), stamped) : null;
    }

    private @Nullable LocalFile compare(LocalFile local, Hash stored, boolean stamped) {
        Hashed read = OpenFile.reading(local, in -> {
            Hash hash = FileHashes.of(in, stored);
            if (!stamped && hash.equals(stored)) {
                upload.stamps().add(in, hash);
            }
            return new Hashed(in.file(), hash);
        });
        if (read.hash().equals(stored)) {
            return rules.sync() ? read.file() : null;
        } else if (stamped && local.refreshed().equals(local)) {
            throw LeftOutException.failed(
                    "it is probably damaged: its bytes differ from the stored ones, but its size and times have not changed; get the stored file, or put this one by itself to replace that");
        }
        return null;
    }

    /** The JDK reads such a time only to the microsecond. */
    private void noteInexactTime(LocalFile local) {
        Instant time = local.modified();
        if (!time.equals(time.truncatedTo(ChronoUnit.SECONDS))
                && (time.isAfter(LAST_IN_NANOS) || time.isBefore(FIRST_IN_NANOS))) {
            report.note(upload.scan().describe(local.remote()), "its time is stored to the microsecond, as " + time);
        }
    }
}
