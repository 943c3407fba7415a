package org.shardproof.client;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.ObjectFiles;
import org.shardproof.client.files.PlainPlan;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.files.Upload;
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
record PlainWrites(ReadSession session, Keyring keyring, Surroundings surroundings) implements Writes {
    @Override
    public Storage.Stored put(Upload upload, Progress progress) {
        PlainPlan plan = plan(upload);
        TreeUpload.Result result = store(upload, plan, progress);
        return Results.stored(upload.top().remote(), plan.report(), result.resumed(), changed(result.written()));
    }

    /** It goes through a file, since its size decides how it is coded. */
    @Override
    public Storage.Stored put(InputStream in, byte[] thumbnail, RemotePath path, Progress progress) {
        Optional<StoredFile> stored = ShardproofException.ifFound(() -> files().require(path.check()));
        ShardproofException.require(
                stored.filter(StoredFile::isDirectory).isEmpty(),
                ErrorCode.DIRECTORY_EXISTS,
                path + " is a directory, not a file");
        try {
            Path spool = surroundings.newSpoolFile();
            try (OutputStream out = Files.newOutputStream(spool)) {
                Upload.checkStreamMayReplace(
                        path, in.transferTo(out), stored.map(StoredFile::size).orElse(0L));
                return put(
                        surroundings.upload(spool, path.text(), Exclusions.NONE, UploadRules.PUT, thumbnail), progress);
            } finally {
                Files.deleteIfExists(spool);
            }
        } catch (IOException e) {
            throw ShardproofException.io("copy the input to a temporary file", e);
        }
    }

    /** A dry run also serves what version 0.1.0 encrypted. */
    @Override
    public Storage.Synced sync(Upload upload, boolean dryRun, Progress progress) {
        PlainPlan plan = plan(upload);
        if (dryRun) {
            plan.reportAsSent();
        }
        WriteResult written =
                dryRun ? WriteResult.NOTHING : store(upload, plan, progress).written();
        return Results.synced(upload.top().remote(), plan.report(), changed(written));
    }

    @Override
    public Storage.Changed mkdir(RemotePath path) {
        return changed(edit(tree ->
                PathEdits.mkdir(tree, path.check(), session.clients().clock().instant())));
    }

    @Override
    public Storage.Changed remove(RemotePath path) {
        return changed(edit(tree -> PathEdits.remove(tree, path.check())));
    }

    @Override
    public Storage.Changed moveOrCopy(RemotePath from, String to, boolean copy) {
        RemotePath.parse(to).check();
        return changed(edit(tree -> PathEdits.moveOrCopy(tree, from.check(), to, copy)));
    }

    @Override
    public Storage.Changed rollback() {
        return changed(Rollback.run(allocation().id(), session.clients()));
    }

    private PlainPlan plan(Upload upload) {
        return PlainPlan.of(upload, files(), allocation().layout());
    }

    private ObjectFiles files() {
        return new ObjectFiles(session, keyring, allocation().isEncrypted());
    }

    /** What is to be removed goes last, unless it is in the way, and only once the files are known to fit. */
    private TreeUpload.Result store(Upload upload, PlainPlan plan, Progress progress) {
        LocalTree tree = plan.tree();
        Set<RemotePath> recreated =
                session.objects().readLatest(stored -> TreeUpload.checkFits(tree, stored, plan.clashing()));
        WriteResult cleared = removeAll(plan.clashing());
        TreeUpload.Result result = new TreeUpload(
                        allocation().id(),
                        session.clients(),
                        upload,
                        plan.report(),
                        new ProgressCounter(tree.bytes(), progress)::done)
                .run(tree, recreated);
        WriteResult written = cleared.plus(result.written()).plus(removeAll(plan.extra()));
        plan.rememberMountPoints();
        return new TreeUpload.Result(written, result.resumed());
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
