package org.shardproof.client;

import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.files.LocalFile;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.ObjectFiles;
import org.shardproof.client.files.TreeDifference;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.files.UploadRules;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.Rollback;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;

/** Writes to an allocation that has one object for each file. A large one takes several commits. */
record PlainWrites(ReadSession session, Keyring keyring) implements Writes {
    @Override
    public Storage.Stored put(LocalFile top, byte[] thumbnail, Progress progress) {
        return put(LocalTree.scan(top, thumbnail, allocation().layout()), progress);
    }

    @Override
    public Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, Progress progress) {
        throw new ShardproofException(
                ErrorCode.INVALID_OPERATION,
                "a plain allocation takes no stream, since a file's size decides how it is coded; put a file");
    }

    /** What is to be removed goes last, unless it is in the way. A dry run also serves what version 0.1.0 encrypted. */
    @Override
    public Storage.Synced sync(LocalFile top, UploadRules rules, boolean dryRun, Progress progress) {
        LocalTree local = LocalTree.scan(top, new byte[0], allocation().layout());
        TreeDifference difference = TreeDifference.between(
                local,
                new ObjectFiles(session, keyring, allocation().isEncrypted()).recordsAt(top.remote()),
                keyring,
                rules.trustsTimes());
        List<RemotePath> clashing = difference.clashing();
        if (clashing.contains(top.remote()) || (!rules.deletes() && !clashing.isEmpty())) {
            throw UploadRules.clash(clashing.get(0), clashing.contains(top.remote()));
        }
        List<RemotePath> extra = rules.deletes() ? difference.extra() : List.of();
        if (!extra.isEmpty() && local.files() == 0) {
            throw UploadRules.noLocalFile(top.remote());
        }
        LocalTree toStore = difference.toStore();
        WriteResult written = WriteResult.NOTHING;
        if (!dryRun) {
            if (!clashing.isEmpty()) {
                // Check first, so that nothing is removed for files that would then be refused.
                session.objects().readLatest(tree -> TreeUpload.checkFits(toStore, tree, clashing));
            }
            written = removeAll(clashing);
            Storage.Stored stored = put(toStore, progress);
            written = written.plus(new WriteResult(stored.commits(), stored.warnings()))
                    .plus(removeAll(extra));
        }
        return new Storage.Synced(
                toStore.toSend().map(entry -> entry.remote().text()).toList(),
                toStore.bytes(),
                difference.unchanged(),
                Stream.concat(clashing.stream(), extra.stream())
                        .map(RemotePath::text)
                        .toList(),
                written.commits(),
                local.skipped(),
                written.problems(),
                0);
    }

    @Override
    public Storage.Changed mkdir(RemotePath path) {
        return changed(edit(
                tree -> PathEdits.mkdir(tree, path, session.clients().clock().instant())));
    }

    @Override
    public Storage.Changed remove(RemotePath path) {
        return changed(edit(tree -> PathEdits.remove(tree, path)));
    }

    @Override
    public Storage.Changed moveOrCopy(RemotePath from, String to, boolean copy) {
        return changed(edit(tree -> PathEdits.moveOrCopy(tree, from, to, copy)));
    }

    @Override
    public Storage.Changed rollback() {
        return changed(Rollback.run(allocation().id(), session.clients()));
    }

    private Storage.Stored put(LocalTree tree, Progress progress) {
        Set<RemotePath> recreated =
                session.objects().readLatest(stored -> TreeUpload.checkFits(tree, stored, List.of()));
        TreeUpload.Result result = new TreeUpload(
                        allocation().id(), session.clients(), new ProgressCounter(tree.bytes(), progress)::done)
                .run(tree, recreated);
        WriteResult written = result.written();
        return new Storage.Stored(
                tree.files(), tree.bytes(), result.resumed(), written.commits(), tree.skipped(), written.problems(), 0);
    }

    private WriteResult removeAll(List<RemotePath> paths) {
        return paths.isEmpty() ? WriteResult.NOTHING : edit(tree -> PathEdits.removeAll(tree, paths));
    }

    private WriteResult edit(Function<VerifiedTree, List<PathEdits.Step>> plan) {
        return new PathEdits(allocation().id(), session.clients())
                .run(session.objects().readLatest(plan));
    }

    private Allocation allocation() {
        return session.objects().allocation();
    }

    private static Storage.Changed changed(WriteResult written) {
        return new Storage.Changed(written.commits(), written.problems(), 0);
    }
}
