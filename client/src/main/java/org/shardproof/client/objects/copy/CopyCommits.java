package org.shardproof.client.objects.copy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongConsumer;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.objects.write.CommitAttempts;
import org.shardproof.client.objects.write.CommitBatches;
import org.shardproof.client.objects.write.PathEdits;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.client.objects.write.StagedObject;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Gathers the changes to a copy into commits. Each checks that it is still a copy, since another process may have finished it. */
final class CopyCommits {
    private static final int CHANGES = 200;
    private static final long BYTES = 256 << 20;
    private static final int FILES_AT_ONCE = 2;
    private static final int BYTES_PER_SLOT = 500;

    private final ReadSession source;
    private final ObjectTree target;
    private final NodeClients clients;
    private final boolean opaque;
    private final ContentCheck contents;
    private final LongConsumer done;
    private final LongAdder sent = new LongAdder();
    private final List<RemotePath> removals = new ArrayList<>();
    private final List<ObjectRecord> files = new ArrayList<>();
    private final List<ObjectRecord> times = new ArrayList<>();
    private long bytes;

    CopyCommits(ReadSession source, ObjectTree target, ContentCheck contents, LongConsumer done) {
        this.contents = contents;
        this.source = source;
        this.target = target;
        this.clients = source.clients();
        this.opaque = target.allocation().isEncrypted();
        this.done = done;
    }

    /** Without what an interrupted run had sent. */
    long sent() {
        return sent.sum();
    }

    void remove(RemotePath path) {
        removals.add(path);
        flushIfFull();
    }

    void add(ObjectRecord file) {
        files.add(file);
        bytes += file.actualFileSize();
        flushIfFull();
    }

    /** Makes a directory, or gives one or a file its time. */
    void date(ObjectRecord record) {
        times.add(record);
        flushIfFull();
    }

    void flush() {
        if (!removals.isEmpty()) {
            PathEdits.commits(target.readLatest(tree -> PathEdits.removeAll(tree, removals)))
                    .forEach(this::commit);
        }
        cut(times)
                .forEach(batch -> commit(batch.stream().map(CopyCommits::dating).toList()));
        cut(files).forEach(this::send);
        List.of(removals, files, times).forEach(List::clear);
        bytes = 0;
    }

    private void flushIfFull() {
        if (bytes >= BYTES || Math.max(removals.size(), Math.max(files.size(), times.size())) >= CHANGES) {
            flush();
        }
    }

    private List<List<ObjectRecord>> cut(List<ObjectRecord> records) {
        long roots =
                (long) BYTES_PER_SLOT * target.allocation().blobberDetails().size();
        return CommitBatches.cut(
                records, record -> new CommitBatches.Weight(1, 0, 2 * CommitBatches.bytesOf(record.path()) + roots));
    }

    private static ObjectChange dating(ObjectRecord record) {
        String modified = record.attributes().modified();
        return record.isDirectory()
                ? new ObjectChange.Mkdir(record.path(), modified)
                : new ObjectChange.Touch(record.path(), modified);
    }

    private void commit(List<ObjectChange> changes) {
        new ProtectionEdits(target, clients).commit(tree -> inCopy(tree, changes));
    }

    /** The session is named after its files, so a later run finds what is staged. If one has changed meanwhile, the next pass has the batch again. */
    private void send(List<ObjectRecord> batch) {
        AllocationId id = target.allocation().id();
        String sessionId = Hashes.sha3(id
                        + Json.text(
                                batch.stream().map(ObjectRecord::fileMetaHash).toList()))
                .hex();
        CommitAttempts.run(
                attempt -> new UploadSession(clients.ledger().allocation(id), clients, sessionId),
                (session, attempt) -> {
                    session.open();
                    Map<RemotePath, ObjectChange> staged = new ConcurrentHashMap<>();
                    try {
                        clients.parallel()
                                .drain(
                                        batch,
                                        FILES_AT_ONCE,
                                        file -> staged.put(file.path(), upload(session, file, attempt == 1)));
                    } catch (TooFewShardsException e) {
                        if (source.objects()
                                .readLatest(tree -> batch.stream()
                                        .allMatch(file -> tree.find(file.path())
                                                .filter(file::equals)
                                                .isPresent()))) {
                            throw e;
                        }
                        session.discardOnClose();
                        return WriteResult.NOTHING;
                    }
                    List<ObjectChange> changes = batch.stream()
                            .map(file -> requireNonNull(staged.get(file.path())))
                            .toList();
                    return session.commit(target, tree -> inCopy(tree, changes));
                });
    }

    private ObjectChange upload(UploadSession session, ObjectRecord file, boolean counts) {
        byte[] thumbnail = file.thumbnail(source.objects().allocation().layout())
                .map(image -> new CopiedObject(source.reader(), image, opaque).read(0, image.actualFileSize()))
                .orElse(new byte[0]);
        StagedObject staged =
                session.upload(new CopiedObject(source.reader(), file, opaque), thumbnail, counts ? done : step -> {});
        sent.add(file.actualFileSize() - staged.resumed());
        ObjectChange.Put put = staged.change();
        ShardproofException.require(
                opaque || put.content().hash().equals(file.actualFileHash()),
                ErrorCode.CORRUPT_DATA,
                "what was read of " + file.path() + " does not match its hash");
        contents.noteSent(file, put);
        Attributes kept = file.attributes();
        return new ObjectChange.Put(
                file.path(),
                put.content(),
                new Attributes(
                        kept.modified(), kept.mimetype(), put.attributes().thumbnail(), kept.key()));
    }

    private static List<ObjectChange> inCopy(VerifiedTree tree, List<ObjectChange> changes) {
        ShardproofException.require(
                tree.protection().succession().copy() && tree.allocation().isInUse(),
                ErrorCode.INVALID_OPERATION,
                "another process has finished this recode, or called it off");
        return changes;
    }
}
