package org.shardproof.client.files;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.files.local.OpenFile;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.CommitAttempts;
import org.shardproof.client.objects.write.CommitBatches;
import org.shardproof.client.objects.write.StagedObject;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/**
 * Stores a local tree in a plain allocation, in as many commits as its size takes. Sessions are named after the files that they carry, so
 * the same put finds what an interrupted one has staged, with no record on this machine.
 */
public final class TreeUpload {
    private static final int FILES_AT_ONCE = 4;
    private static final int ROOTS_BYTES_PER_SLOT = 400;

    /** {@code resumed} counts the bytes that an earlier try had sent. */
    public record Result(WriteResult written, long resumed) {}

    private record Counters(LongConsumer resumed, LongConsumer done) {}

    private final AllocationId allocationId;
    private final NodeClients clients;
    private final LongConsumer done;
    private final AtomicLong resumed = new AtomicLong();
    private final Upload upload;
    private final Report report;

    /** What became of each file of the batch that is under way, in its latest try. */
    private final Map<RemotePath, Long> sizes = new ConcurrentHashMap<>();

    private final Map<RemotePath, LeftOutException> leftOut = new ConcurrentHashMap<>();

    public TreeUpload(AllocationId allocationId, NodeClients clients, Upload upload, Report report, LongConsumer done) {
        this.upload = upload;
        this.report = report;
        this.allocationId = allocationId;
        this.clients = clients;
        this.done = done;
    }

    /**
     * Applies the tree's paths and sizes to a copy of the allocation's, so that a clash or a passed limit is refused before any upload.
     * Returns the files that have to be stored as new ones, because no root would show that their thumbnail changed.
     */
    public static Set<RemotePath> checkFits(LocalTree tree, VerifiedTree verifiedTree, List<RemotePath> removedFirst) {
        Allocation allocation = verifiedTree.allocation();
        Layout layout = allocation.layout();
        // Only the shape matters, so nothing is hashed.
        TreeEditor<ObjectRecord> editor = new TreeEditor<>(
                verifiedTree.root(),
                verifiedTree::children,
                (path, id, children) -> placeholder(TreeNode.DIRECTORY, path, 0, children),
                path -> "");
        removedFirst.forEach(editor::remove);
        Set<RemotePath> recreated = new HashSet<>();
        for (LocalFile entry : tree.entries()) {
            if (entry.isDirectory()) {
                editor.mkdir(entry.remote());
            } else if (!tree.timeOnly().contains(entry.remote())) {
                long size = entry.size();
                CodedContent.checkSize(entry.remote().text(), size, layout);
                CodedContent.checkSizeForPrimary(entry.remote(), allocation.hasPrimary() ? size : 0);
                ObjectRecord replaced = editor.find(entry.remote());
                editor.put(
                        entry.remote(),
                        id -> placeholder(TreeNode.FILE, entry.remote(), layout.shardSize(size), List.of()));
                if (replaced != null && (replaced.attributes().thumbnail() != null || tree.thumbnail().length > 0)) {
                    recreated.add(entry.remote());
                }
            }
        }
        editor.finish().root().checkFits(layout.shardSize(allocation.size()));
        return recreated;
    }

    public Result run(LocalTree tree, Set<RemotePath> recreated) {
        Allocation allocation = clients.ledger().allocation(allocationId);
        List<List<LocalFile>> batches = CommitBatches.cut(
                tree.entries(),
                entry -> new CommitBatches.Weight(
                        recreated.contains(entry.remote()) ? 2 : 1,
                        1,
                        (long) ROOTS_BYTES_PER_SLOT
                                        * allocation.blobberDetails().size()
                                + 3 * CommitBatches.bytesOf(entry.remote())));
        if (batches.size() <= 1) {
            return new Result(
                    CommitBatches.run(batches, "stored", batch -> storeAndReport(tree, batch, recreated, false)),
                    resumed.get());
        }
        // An empty session stays open for as long as the put is unfinished. Only then may stored files be left out.
        try (UploadSession unfinished = new UploadSession(allocation, clients, tree.fingerprint(tree.entries()))) {
            boolean interrupted = unfinished.open();
            WriteResult written = CommitBatches.run(batches, "stored", batch -> {
                unfinished.keepAlive();
                return storeAndReport(tree, batch, recreated, interrupted);
            });
            unfinished.discardOnClose();
            return new Result(written, resumed.get());
        }
    }

    private WriteResult storeAndReport(
            LocalTree tree, List<LocalFile> batch, Set<RemotePath> recreated, boolean interrupted) {
        WriteResult written = store(tree, batch, recreated, interrupted);
        batch.stream().filter(tree::sends).forEach(file -> {
            LeftOutException reason = leftOut.get(file.remote());
            if (reason == null) {
                report.addSent(
                        file.remote(),
                        sizes.getOrDefault(file.remote(), file.size()),
                        upload.rules().sync());
            } else {
                report.add(upload.scan().describe(file.remote()), reason);
            }
        });
        sizes.clear();
        leftOut.clear();
        return written;
    }

    private WriteResult store(LocalTree tree, List<LocalFile> batch, Set<RemotePath> recreated, boolean interrupted) {
        Allocation allocation = clients.ledger().allocation(allocationId);
        if (interrupted && isStored(batch, allocation)) {
            long bytes = batch.stream().mapToLong(LocalFile::size).sum();
            resumed.addAndGet(bytes);
            done.accept(bytes);
            return WriteResult.NOTHING;
        }
        List<RemotePath> removedFirst = batch.stream()
                .map(LocalFile::remote)
                .filter(recreated::contains)
                .toList();
        if (!removedFirst.isEmpty()) {
            // Blobbers check a removal as it is staged, which must not be against a dead writer's tree.
            try (UploadSession session = new UploadSession(allocation, clients)) {
                session.lockAndRecover();
            }
        }
        String sessionId =
                Hashes.sha3(tree.fingerprint(batch) + Json.text(removedFirst)).hex();

        AtomicLong reported = new AtomicLong();
        return CommitAttempts.run(
                attempt -> new UploadSession(
                        attempt == 1 ? allocation : clients.ledger().allocation(allocationId), clients, sessionId),
                (session, attempt) -> {
                    // What a later try finds staged is this put's own work.
                    LongConsumer found = attempt == 1 ? resumed::addAndGet : bytes -> {};
                    if (reported.get() > 0) {
                        done.accept(-reported.getAndSet(0));
                    }
                    return send(session, tree, batch, recreated, new Counters(found, bytes -> {
                        reported.addAndGet(bytes);
                        done.accept(bytes);
                    }));
                });
    }

    private WriteResult send(
            UploadSession session,
            LocalTree tree,
            List<LocalFile> batch,
            Set<RemotePath> recreated,
            Counters counters) {
        session.open();
        Map<RemotePath, List<ObjectChange>> changes = new ConcurrentHashMap<>();
        clients.parallel()
                .drain(
                        batch,
                        FILES_AT_ONCE,
                        entry -> changes.put(entry.remote(), stage(session, tree, entry, recreated, counters)));
        return session.commit(batch.stream()
                .flatMap(entry -> requireNonNull(changes.get(entry.remote())).stream())
                .toList());
    }

    private List<ObjectChange> stage(
            UploadSession session, LocalTree tree, LocalFile entry, Set<RemotePath> recreated, Counters counters) {
        if (entry.isDirectory()) {
            return List.of(session.stage(
                    new ObjectChange.Mkdir(entry.remote(), entry.modified().toString())));
        } else if (tree.timeOnly().contains(entry.remote())) {
            return List.of(
                    new ObjectChange.Touch(entry.remote(), entry.modified().toString()));
        }
        List<ObjectChange> changes = new ArrayList<>();
        try {
            StagedObject sent = OpenFile.reading(entry, in -> {
                FileSource source = FileSource.of(in);
                if (recreated.contains(entry.remote()) && changes.isEmpty()) {
                    changes.add(session.stage(new ObjectChange.Remove(entry.remote(), false)));
                }
                StagedObject staged = session.upload(source, tree.thumbnail(), counters.done());
                upload.stamps().add(in, staged.change().content().hash());
                sizes.put(entry.remote(), source.size());
                return staged;
            });
            leftOut.remove(entry.remote());
            counters.resumed().accept(sent.resumed());
            changes.add(sent.change());
        } catch (LeftOutException e) {
            // Blobbers would commit what is staged for it already.
            ShardproofException.require(
                    changes.isEmpty() && !sizes.containsKey(entry.remote()),
                    ErrorCode.IO_ERROR,
                    "cannot store " + upload.scan().describe(entry.remote()) + ": " + e.reason());
            leftOut.put(entry.remote(), e);
        }
        return changes;
    }

    private boolean isStored(List<LocalFile> batch, Allocation allocation) {
        try {
            TreeEditor<ObjectRecord> stored = new VerifiedTree(clients.ledger(), allocation).editor(path -> "");
            for (LocalFile entry : batch) {
                ObjectRecord record = stored.find(entry.remote());
                if (record == null || !isStoredAs(entry, record)) {
                    return false;
                }
            }
            return true;
        } catch (ShardproofException e) {
            // Sending the files again is never wrong, and meets any lasting fault itself.
            return false;
        }
    }

    private static boolean isStoredAs(LocalFile file, ObjectRecord record) {
        return file.isDirectory() == record.isDirectory()
                && record.attributes().modifiedAt().equals(Optional.of(file.modified()))
                && (file.isDirectory()
                        || FileHashes.matches(file.local(), record.plainSize(), record.actualFileHash()));
    }

    private static ObjectRecord placeholder(String type, RemotePath path, long size, List<ObjectRecord> children) {
        return new ObjectRecord(
                type,
                path,
                "",
                size + children.stream().mapToLong(ObjectRecord::size).sum(),
                0,
                0,
                0,
                Hash.NONE,
                Hash.NONE,
                List.of(),
                List.of(),
                List.of(),
                null,
                children.stream().mapToLong(child -> 1 + child.entries()).sum(),
                Attributes.NONE,
                Hash.NONE);
    }
}
