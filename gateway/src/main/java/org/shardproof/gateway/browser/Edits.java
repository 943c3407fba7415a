package org.shardproof.gateway.browser;

import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.AccessKey;

/** The changes that send no file data. Each is decided on the latest version. */
record Edits(BrowsedVolume volume, AccessKey key) {
    void makeFolder(RemotePath path) {
        requireMayAdd(path);
        volume.live().write(workspace -> {
            requireFree(workspace, path);
            workspace.update(path, nothing -> Entry.EMPTY_DIRECTORY.dated(workspace.now()));
            return true;
        });
    }

    void delete(RemotePath path) {
        requireMayChange(path);
        volume.live().write(workspace -> {
            Directories.require(workspace, workspace.root(), path);
            workspace.update(path, found -> null);
            return true;
        });
    }

    void move(RemotePath from, RemotePath to) {
        requireMayChange(from);
        requireMayAdd(to);
        ShardproofException.require(
                !to.isBelow(from), ErrorCode.INVALID_PARAMETERS, "cannot put " + from + " inside itself");
        volume.live().write(workspace -> {
            Entry entry = Directories.require(workspace, workspace.root(), from);
            requireFree(workspace, to);
            Directories.checkFitsAt(workspace, entry, to);
            workspace.update(to, nothing -> entry);
            workspace.update(from, found -> null);
            return true;
        });
    }

    void restore(RemotePath path, long version) {
        requireMayChange(path);
        volume.restore(path, version);
    }

    void requireMayAdd(RemotePath path) {
        Refusal.forbidUnless(key.mayAdd(path), "this key cannot write to " + path);
    }

    void requireMayReplaceIn(RemotePath path) {
        Refusal.forbidUnless(key.mayChange(path), "this key cannot replace or remove anything in " + path);
    }

    /** The root carries S3's versions and locks, which no holder of a key may take back. */
    private void requireMayChange(RemotePath path) {
        requireMayReplaceIn(path);
        Refusal.forbidUnless(!path.isRoot(), "only the command line can change the top folder as a whole");
    }

    private static void requireFree(Workspace workspace, RemotePath path) {
        ShardproofException.require(
                Directories.findTarget(workspace, workspace.root(), path) == null,
                ErrorCode.DUPLICATE_FILE,
                path + " exists already");
    }
}
