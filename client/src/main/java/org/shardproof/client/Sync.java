package org.shardproof.client;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeDifference;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;

/** Carries out the difference between a local tree and a stored one. */
record Sync(AllocationAccess access, List<SyncOption> options, Function<LocalTree, Storage.Stored> put) {
    Storage.Synced run(LocalTree local, RemotePath remote) {
        // During a restore, a file could look unchanged although a later version of it is about to come back.
        ShardproofException.require(!access.allocation().restoring(), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        TreeDifference difference = TreeDifference.between(
                local,
                access.read(verifiedTree -> TreeDifference.storedAt(verifiedTree, remote)),
                access.keyring(),
                options.contains(SyncOption.QUICK));
        ShardproofException.require(
                !difference.clashing().contains(remote),
                ErrorCode.DUPLICATE_FILE,
                remote
                        + " is a file on one side and a directory on the other; REMOTE is the copy's own path, so name another");
        boolean deletes = options.contains(SyncOption.DELETE);
        if (!deletes && !difference.clashing().isEmpty()) {
            throw new ShardproofException(
                    ErrorCode.DUPLICATE_FILE,
                    difference.clashing().get(0)
                            + " is a file on one side and a directory on the other; remove it, or sync with --delete");
        }
        List<RemotePath> extra = deletes ? difference.extra() : List.of();
        ShardproofException.require(
                extra.isEmpty() || local.files() > 0,
                ErrorCode.INVALID_OPERATION,
                "there is no local file, so all in " + remote
                        + " would be removed; is the disk mounted? If that is what you want, use 'shardproof rm'");
        LocalTree toStore = difference.toStore();
        WriteResult written = WriteResult.NOTHING;
        if (!options.contains(SyncOption.DRY_RUN)) {
            if (!difference.clashing().isEmpty()) {
                // Check first, so that nothing is removed for files that would then be refused.
                access.read(verifiedTree -> TreeUpload.checkFits(toStore, verifiedTree, difference.clashing()));
            }
            written = remove(difference.clashing());
            Storage.Stored stored = put.apply(toStore);
            written = written.plus(new WriteResult(stored.commits(), stored.warnings()))
                    .plus(remove(extra));
        }
        return new Storage.Synced(
                toStore.toSend().map(entry -> entry.remote().text()).toList(),
                toStore.bytes(),
                difference.unchanged(),
                Stream.concat(
                                difference.clashing().stream().map(RemotePath::text),
                                extra.stream().map(RemotePath::text))
                        .toList(),
                written.commits(),
                List.copyOf(local.skipped()),
                written.problems());
    }

    private WriteResult remove(List<RemotePath> paths) {
        return paths.isEmpty()
                ? WriteResult.NOTHING
                : new PathEdits(access.id(), access.clients())
                        .run(access.read(verifiedTree -> PathEdits.removeAll(verifiedTree, paths)));
    }
}
