package org.shardproof.blobber.upload;

import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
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
            SlotTerms terms, String sessionId, String path, String customMeta, boolean mayExist) {
        FileOption.UPLOAD.checkAllowedBy(terms.fileOptions());
        if (!mayExist) {
            checkAbsent(terms, path);
        }
        sessions.stage(
                terms,
                sessionId,
                new StagedChange(
                        StagedChange.Kind.MKDIR,
                        RemotePath.check(path),
                        "",
                        null,
                        EntryMetadata.of("", customMeta, null)));
        return new BlobberReplies.Staged(RemotePath.name(path), 0, "", "", "", 0, 0);
    }

    public BlobberReplies.Staged delete(SlotTerms terms, String sessionId, String path) {
        FileOption.DELETE.checkAllowedBy(terms.fileOptions());
        return stage(terms, sessionId, StagedChange.of(StagedChange.Kind.REMOVE, path, ""));
    }

    public BlobberReplies.Staged rename(SlotTerms terms, String sessionId, String path, String newName) {
        FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        return moveOrCopy(terms, sessionId, StagedChange.Kind.MOVE, path, RemotePath.parent(path), newName);
    }

    /** An empty {@code newName} keeps the name. */
    public BlobberReplies.Staged move(
            SlotTerms terms, String sessionId, String path, String directory, String newName) {
        FileOption.MOVE.checkAllowedBy(terms.fileOptions());
        if (!newName.isEmpty() && !newName.equals(RemotePath.name(path))) {
            FileOption.RENAME.checkAllowedBy(terms.fileOptions());
        }
        return moveOrCopy(terms, sessionId, StagedChange.Kind.MOVE, path, directory, newName);
    }

    public BlobberReplies.Staged copy(
            SlotTerms terms, String sessionId, String path, String directory, String newName) {
        FileOption.COPY.checkAllowedBy(terms.fileOptions());
        return moveOrCopy(terms, sessionId, StagedChange.Kind.COPY, path, directory, newName);
    }

    private BlobberReplies.Staged moveOrCopy(
            SlotTerms terms, String sessionId, StagedChange.Kind kind, String path, String directory, String newName) {
        refuseUnless(!path.equals(RemotePath.ROOT), "the root cannot be renamed, moved or copied");
        refuseUnless(!newName.contains("/"), "new_name is a name, not a path");
        String target =
                RemotePath.child(RemotePath.check(directory), newName.isEmpty() ? RemotePath.name(path) : newName);
        refuseUnless(!target.startsWith(RemotePath.child(path, "")), "cannot put " + path + " inside itself");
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

    private void checkAbsent(SlotTerms terms, String path) {
        find(terms, path).ifPresent(taken -> {
            throw new ShardproofException(
                    taken.isDirectory() ? ErrorCode.DIRECTORY_EXISTS : ErrorCode.DUPLICATE_FILE,
                    path + " exists already");
        });
    }

    private Optional<TreeEntry> find(SlotTerms terms, String path) {
        return localSlots.read(terms.allocationId(), local -> local.tree().at(RemotePath.check(path)));
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, message);
    }
}
