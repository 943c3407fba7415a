package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.content.Concatenation;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Attachments;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.tree.RemotePath;

/** Puts current objects into a bucket's directory, where they are everybody's files, and takes them out. */
record KeyTree(Workspace workspace, Rights rights) {
    static final Entry EMPTY = Entry.of(Concatenation.EMPTY, null, "");

    /** The attachment of a directory that is the object whose key ends in a slash. */
    private static final Bytes FOLDER = Bytes.utf8("s3-folder");

    static @Nullable Entry find(NodeReader nodes, Entry bucket, String key) {
        Entry found = Directories.find(nodes, bucket, Keys.path(key));
        if (Keys.isFolder(key)) {
            return found != null && found.isDirectory() ? markerOf(nodes, found) : null;
        }
        Entry file = isFile(found) ? found : Directories.find(nodes, bucket, Keys.displacedPath(key));
        return isFile(file) ? file : null;
    }

    /** An empty directory that was made another way counts as a marker, or S3 could neither show nor remove it. */
    static @Nullable Entry markerOf(NodeReader nodes, Entry directory) {
        Entry marker = Directories.attachment(nodes, directory, FOLDER);
        return marker == null && directory.children() == null ? EMPTY.dated(directory.modified()) : marker;
    }

    void put(String key, Entry object) {
        RemotePath path = Keys.path(key);
        makeWayFor(Keys.isFolder(key) ? path : path.parent());
        Entry there = at(path);
        if (Keys.isFolder(key)) {
            Entry directory = requireNonNullElse(there, Entry.EMPTY_DIRECTORY.dated(object.modified()));
            set(path, Attachments.update(workspace, directory, List.of(FOLDER), before -> object));
        } else if (there != null && there.isDirectory()) {
            setFile(Keys.displacedPath(key), object);
        } else {
            setFile(path, object);
            removeFile(Keys.displacedPath(key));
        }
    }

    void remove(String key) {
        RemotePath path = Keys.path(key);
        Entry there = at(path);
        if (!Keys.isFolder(key)) {
            removeFile(Keys.displacedPath(key));
            removeFile(path);
        } else if (there != null && there.isDirectory()) {
            set(path, Attachments.update(workspace, there, List.of(FOLDER), before -> null));
            removeIfEmpty(path);
        }
    }

    /** Moves aside a file that stands where one of these directories must. */
    private void makeWayFor(RemotePath directory) {
        Entry there = at(directory);
        if (there == null && !directory.isRoot()) {
            makeWayFor(directory.parent());
        } else if (there != null && !there.isDirectory()) {
            String key = directory.isRoot() ? "" : Keys.of(directory);
            requireNotInTheWay(isFile(there) && !key.isEmpty() && Keys.path(key).equals(directory), directory);
            rights.requireChange(key);
            set(directory, null);
            setFile(Keys.displacedPath(key), there);
        }
    }

    private void setFile(RemotePath path, Entry file) {
        Entry there = at(path);
        requireNotInTheWay(there == null || isFile(there), path);
        set(path, file);
    }

    private void removeFile(RemotePath path) {
        if (isFile(at(path))) {
            set(path, null);
            removeIfEmpty(path.parent());
        }
    }

    /** A file that the directory had displaced gets its name back. */
    private void removeIfEmpty(RemotePath path) {
        Entry directory = at(path);
        if (path.isRoot()
                || directory == null
                || directory.children() != null
                || Directories.attachment(workspace, directory, FOLDER) != null) {
            return;
        }
        set(path, null);
        String key = Keys.of(path);
        Entry displaced = key.isEmpty() || Keys.isFolder(key) || !Keys.path(key).equals(path)
                ? null
                : at(Keys.displacedPath(key));
        if (displaced != null && isFile(displaced)) {
            put(key, displaced);
        } else {
            removeIfEmpty(path.parent());
        }
    }

    private void requireNotInTheWay(boolean condition, RemotePath path) {
        S3Error.INVALID_REQUEST.unless(condition, inVolume(path) + " is in the way, and is not an object");
    }

    private static boolean isFile(@Nullable Entry entry) {
        return entry != null && entry.content() instanceof Content.File;
    }

    private @Nullable Entry at(RemotePath path) {
        return Directories.find(workspace, workspace.root(), inVolume(path));
    }

    private void set(RemotePath path, @Nullable Entry entry) {
        workspace.update(inVolume(path).checkInVolume(), before -> entry);
    }

    private RemotePath inVolume(RemotePath path) {
        return new RemotePath("/" + rights.bucket() + (path.isRoot() ? "" : path.text()));
    }
}
