package org.shardproof.blobber.commit;

import java.util.Optional;
import org.shardproof.blobber.holding.Details;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.blobber.holding.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.ledger.FileOption;
import org.shardproof.core.tree.RemotePath;

/** Stages the changes that carry no data. Each is tried against the tree now, and again at the commit. */
public final class Edits {
    private final Holdings holdings;
    private final Connections connections;

    public Edits(Holdings holdings, Connections connections) {
        this.holdings = holdings;
        this.connections = connections;
    }

    public BlobberReplies.Staged mkdir(
            Terms terms, String connectionId, String path, String customMeta, boolean mayExist) {
        FileOption.UPLOAD.checkAllowedBy(terms.fileOptions());
        if (!mayExist) {
            checkVacant(terms, path);
        }
        connections.stage(
                terms,
                connectionId,
                new StagedChange(
                        StagedChange.Kind.MKDIR, RemotePath.check(path), "", null, Details.of("", customMeta, null)));
        return new BlobberReplies.Staged(RemotePath.name(path), 0, "", "", "", 0, 0);
    }

    public BlobberReplies.Staged delete(Terms terms, String connectionId, String path) {
        FileOption.DELETE.checkAllowedBy(terms.fileOptions());
        return stage(terms, connectionId, StagedChange.of(StagedChange.Kind.REMOVE, path, ""));
    }

    public BlobberReplies.Staged rename(Terms terms, String connectionId, String path, String newName) {
        FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        return transplant(terms, connectionId, StagedChange.Kind.MOVE, path, RemotePath.parent(path), newName);
    }

    /** An empty {@code newName} keeps the name. */
    public BlobberReplies.Staged move(Terms terms, String connectionId, String path, String directory, String newName) {
        FileOption.MOVE.checkAllowedBy(terms.fileOptions());
        if (!newName.isEmpty() && !newName.equals(RemotePath.name(path))) {
            FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        }
        return transplant(terms, connectionId, StagedChange.Kind.MOVE, path, directory, newName);
    }

    public BlobberReplies.Staged copy(Terms terms, String connectionId, String path, String directory, String newName) {
        FileOption.COPY.checkAllowedBy(terms.fileOptions());
        return transplant(terms, connectionId, StagedChange.Kind.COPY, path, directory, newName);
    }

    private BlobberReplies.Staged transplant(
            Terms terms, String connectionId, StagedChange.Kind kind, String path, String directory, String newName) {
        refuseUnless(!path.equals(RemotePath.ROOT), "the root cannot be renamed, moved or copied");
        refuseUnless(!newName.contains("/"), "new_name is a name, not a path");
        String target =
                RemotePath.child(RemotePath.check(directory), newName.isEmpty() ? RemotePath.name(path) : newName);
        refuseUnless(!target.startsWith(RemotePath.child(path, "")), "cannot put " + path + " inside itself");
        checkVacant(terms, target);
        return stage(terms, connectionId, StagedChange.of(kind, path, target));
    }

    private BlobberReplies.Staged stage(Terms terms, String connectionId, StagedChange change) {
        TreeEntry subject = find(terms, change.path())
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, "no such file or directory: " + change.path()));
        connections.stage(terms, connectionId, change);
        return BlobberReplies.Staged.of(subject.ref());
    }

    private void checkVacant(Terms terms, String path) {
        find(terms, path).ifPresent(taken -> {
            throw new ShardproofException(
                    taken.isDirectory() ? ErrorCode.DIRECTORY_EXISTS : ErrorCode.DUPLICATE_FILE,
                    path + " exists already");
        });
    }

    private Optional<TreeEntry> find(Terms terms, String path) {
        return holdings.read(terms.allocationId(), holding -> holding.tree().at(RemotePath.check(path)));
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }
}
