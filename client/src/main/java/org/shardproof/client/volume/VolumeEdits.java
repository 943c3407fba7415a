package org.shardproof.client.volume;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.LostHead;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** The writes that send no file data. Each is one version, and costs the same for a large tree as for one file. */
public record VolumeEdits(Volume volume) {
    private static final String RESTORE_ADVICE =
            "; 'shardproof restore / --at VERSION' goes back to any version that is kept";

    public Published mkdir(RemotePath path) {
        Instant now = volume.reader().clients().clock().instant();
        return volume.edit(write -> write.publishRoot(root -> Directories.update(
                write.blobs(),
                root,
                path,
                found -> found == null ? Entry.EMPTY_DIRECTORY.dated(now) : Directories.asDirectory(found, path))));
    }

    public Published remove(RemotePath path) {
        return volume.edit(write -> {
            write.useReserve();
            return write.publishRoot(root -> {
                Directories.require(write.blobs(), root, path);
                return Directories.update(write.blobs(), root, path, found -> null);
            });
        });
    }

    public Published moveOrCopy(RemotePath from, String typedTo, boolean copy) {
        return volume.edit(write -> write.publishRoot(root -> {
            NodeStore nodes = write.blobs();
            Entry source = Directories.require(nodes, root, from);
            RemotePath to = RemotePath.parseTarget(typedTo, source.isDirectory());
            ShardproofException.require(
                    !to.isBelow(from), ErrorCode.INVALID_PARAMETERS, "cannot put " + from + " inside itself");
            ShardproofException.require(
                    Directories.findTarget(nodes, root, to) == null, ErrorCode.DUPLICATE_FILE, to + " exists already");
            Directories.checkFitsAt(nodes, source, to);
            Entry copied = Directories.update(nodes, root, to, found -> source);
            return copy ? copied : Directories.update(nodes, copied, from, found -> null);
        }));
    }

    /** Makes a path what it was at {@code when}. What has been added below it since is removed, and stays in history. */
    public Published restore(RemotePath path, When when) {
        return restore(path, when, false);
    }

    /** Restores the root with its attachments, which have the gateway's versions, locks and uploads. */
    public Published restoreWithAttachments(When when) {
        return restore(RemotePath.ROOT, when, true);
    }

    private Published restore(RemotePath path, When when, boolean attachments) {
        return volume.recover(write -> {
            VolumeState base = write.base();
            VersionRecord version = when.resolve(write.reader());
            Entry earlier =
                    Directories.find(write.reader().pastBlobs(), write.reader().rootOf(version), path);
            ShardproofException.require(
                    earlier != null,
                    ErrorCode.NOT_FOUND,
                    "version " + version.number() + " has no " + path
                            + "; 'shardproof history' with that path shows the versions that changed it");
            volume.wayBack().rescue(version.number());
            if (!path.isRoot()) {
                return write.publishRoot(root -> Directories.update(write.blobs(), root, path, found -> earlier));
            }
            BlobRef attached = requireNonNull(earlier).attachments();
            if (!attachments
                    && attached != null
                    && !attached.equals(base.head().root().attachments())) {
                volume.notice(
                        "S3's versions, locks and uploads stay as they are now; --s3-versions restores those too.");
            }
            // The whole needs nothing of the latest files, which may be lost.
            Function<VolumeState, Head> back = volume.wayBack().to(earlier);
            return write.publish(latest ->
                    Draft.of(attachments ? back.apply(latest) : keepingAttachments(back.apply(latest), latest)));
        });
    }

    /** Makes the version before the latest current again, as a new one. */
    public Published rollback() {
        return volume.recover(write -> {
            if (!write.reader().isProtected()) {
                return write.publish(
                        latest -> undoing(write, latest, latest.head().withRoot(rootBefore(latest))));
            }
            VolumeState base = write.base();
            Entry earlier = rootBefore(base);
            volume.wayBack().rescue(base.number() - 1);
            Function<VolumeState, Head> back = volume.wayBack().to(earlier);
            return write.publish(latest -> {
                if (latest.number() != base.number()) {
                    throw new StartAgainException("another writer has published a version meanwhile; try again");
                }
                return undoing(write, latest, back.apply(latest));
            });
        });
    }

    private static Draft undoing(VolumeWrite write, VolumeState latest, Head before) {
        Head head = keepingAttachments(before, latest);
        ShardproofException.require(
                head.equals(before) || latest.lostHead() != null || !head.equals(latest.head()),
                ErrorCode.INVALID_OPERATION,
                "the latest version changed no file, only S3's versions, locks or uploads" + RESTORE_ADVICE);
        write.useReserve();
        return new Draft(head, false, List.of());
    }

    /** What has no path is not taken back with the files, so that a locked version outlives a restore. */
    private static Head keepingAttachments(Head earlier, VolumeState latest) {
        return earlier.withRoot(earlier.root().attaching(latest.head().root().attachments()));
    }

    private Entry rootBefore(VolumeState latest) {
        LostHead lost = latest.lostHead();
        if (lost != null && lost.standIn() == null) {
            return Entry.EMPTY_DIRECTORY;
        }
        VersionRecord last = latest.record();
        ShardproofException.require(
                last != null && last.undoable(),
                ErrorCode.INVALID_OPERATION,
                "there is no commit to roll back; only the latest can be, and only once" + RESTORE_ADVICE);
        long number = latest.number() - 1;
        return number == 0
                ? Entry.EMPTY_DIRECTORY
                : volume.reader().versions(number, number).stream()
                        .findFirst()
                        .map(volume.reader()::rootOf)
                        .orElseThrow(() -> new ShardproofException(
                                ErrorCode.INVALID_OPERATION,
                                "the version before the latest has been pruned" + RESTORE_ADVICE));
    }
}
