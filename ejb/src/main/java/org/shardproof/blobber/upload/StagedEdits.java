package org.shardproof.blobber.upload;

import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.FileOption;
import org.shardproof.core.tree.RemotePath;

/** Stages the changes that carry no data. Each is tried against the tree now, and again at the commit. */
public final class StagedEdits {
    private final LocalSlots localSlots;
    private final UploadSessions sessions;

    public StagedEdits(LocalSlots localSlots, UploadSessions sessions) {
        this.localSlots = localSlots;
        this.sessions = sessions;
    }

    public BlobberReplies.Staged mkdir(
            SlotTerms terms, String sessionId, RemotePath path, String customMeta, boolean mayExist) {
        FileOption.UPLOAD.checkAllowedBy(terms.fileOptions());
        if (!mayExist) {
            checkAbsent(terms, path);
        }
        sessions.stage(
                terms,
                sessionId,
                new StagedChange(
                        StagedChange.Kind.MKDIR,
                        path.check(),
                        RemotePath.NONE,
                        null,
                        EntryMetadata.of("", customMeta, null)));
        return new BlobberReplies.Staged(path.name(), 0, Hash.NONE, Hash.NONE, Hash.NONE, 0, 0);
    }

    public BlobberReplies.Staged delete(SlotTerms terms, String sessionId, RemotePath path) {
        FileOption.DELETE.checkAllowedBy(terms.fileOptions());
        return stage(terms, sessionId, StagedChange.of(StagedChange.Kind.REMOVE, path, RemotePath.NONE));
    }

    public BlobberReplies.Staged rename(SlotTerms terms, String sessionId, RemotePath path, String newName) {
        FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        return moveOrCopy(terms, sessionId, StagedChange.Kind.MOVE, path, path.parent(), newName);
    }

    /** An empty {@code newName} keeps the name. */
    public BlobberReplies.Staged move(
            SlotTerms terms, String sessionId, RemotePath path, RemotePath directory, String newName) {
        FileOption.MOVE.checkAllowedBy(terms.fileOptions());
        if (!newName.isEmpty() && !newName.equals(path.name())) {
            FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        }
        return moveOrCopy(terms, sessionId, StagedChange.Kind.MOVE, path, directory, newName);
    }

    public BlobberReplies.Staged copy(
            SlotTerms terms, String sessionId, RemotePath path, RemotePath directory, String newName) {
        FileOption.COPY.checkAllowedBy(terms.fileOptions());
        return moveOrCopy(terms, sessionId, StagedChange.Kind.COPY, path, directory, newName);
    }

    private BlobberReplies.Staged moveOrCopy(
            SlotTerms terms,
            String sessionId,
            StagedChange.Kind kind,
            RemotePath path,
            RemotePath directory,
            String newName) {
        refuseUnless(!path.isRoot(), "the root cannot be renamed, moved or copied");
        refuseUnless(!newName.contains("/"), "new_name is a name, not a path");
        RemotePath target = directory.check().child(newName.isEmpty() ? path.name() : newName);
        refuseUnless(!target.isBelow(path), "cannot put " + path + " inside itself");
        checkAbsent(terms, target);
        return stage(terms, sessionId, StagedChange.of(kind, path, target));
    }

    private BlobberReplies.Staged stage(SlotTerms terms, String sessionId, StagedChange change) {
        TreeEntry subject = find(terms, change.path())
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, "no such file or directory: " + change.path()));
        sessions.stage(terms, sessionId, change);
        return BlobberReplies.Staged.of(subject.ref());
    }

    private void checkAbsent(SlotTerms terms, RemotePath path) {
        find(terms, path).ifPresent(taken -> {
            throw new ShardproofException(
                    taken.isDirectory() ? ErrorCode.DIRECTORY_EXISTS : ErrorCode.DUPLICATE_FILE,
                    path + " exists already");
        });
    }

    private Optional<TreeEntry> find(SlotTerms terms, RemotePath path) {
        return localSlots.read(terms.allocationId(), local -> local.tree().at(path.check()));
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }
}
