package org.shardproof.client.volume;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.Padding;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.Staging;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;

/**
 * Makes a volume of an allocation that version 0.1.0 encrypted, and sends no file again. It marks the allocation, which ends
 * that version's writes; publishes a first version, whose entries name the objects as they are; and moves those to names that
 * say nothing. After a kill at any point every file reads, and the next writer goes on from there.
 */
final class Conversion {
    private static final int CHANGES_PER_COMMIT = 400;
    private static final int BYTES_PER_COMMIT = Limits.TRANSACTION_BYTES / 8;

    /** An entry without its texts, with a node of its own and its part of the padding. */
    private static final int BYTES_PER_ENTRY = 256;

    private static final int HEAD_BYTES = 2 * Padding.SMALLEST_STEP;

    private final VolumeReader reader;
    private final Committer committer;
    private final Consumer<String> notices;
    private final Keyring keyring;
    private int changes;
    private long bytes;

    Conversion(VolumeReader reader, Committer committer, Consumer<String> notices) {
        this.reader = reader;
        this.committer = committer;
        this.notices = notices;
        this.keyring = Keyring.ofOwner(
                reader.clients().wallet(), reader.objects().allocation().id());
    }

    /** {@code write} runs a write, again if need be. */
    void run(Consumer<Function<VolumeWrite, Published>> write) {
        notices.accept(
                "Converting the allocation to a volume, which keeps history and hides names. No file is sent again.");
        if (!reader.objects().read(Catalog::isMarked)) {
            mark();
        }
        if (reader.objects().readLatest(Catalog::latest).isEmpty()) {
            write.accept(this::publishFirstVersion);
        }
        while (!reader.objects().readLatest(Catalog::unconverted).isEmpty()) {
            committer.run((staging, tree) -> {
                changes = 0;
                bytes = 0;
                moveAll(Catalog.unconverted(tree), tree, staging);
            });
        }
    }

    /** After the checks, since from then on the old version cannot put right what they find. */
    private void mark() {
        int shares = reader.clients()
                .ledger()
                .shares(reader.objects().allocation().id())
                .size();
        AtomicLong needed = new AtomicLong();
        boolean overtaken = reader.objects().read(tree -> {
            if (Catalog.isMarked(tree)) {
                return true;
            }
            checkNames(tree);
            needed.set(HEAD_BYTES);
            tree.walk(tree.root(), record -> {
                checkOpens(record);
                needed.addAndGet(roomFor(record));
            });
            return false;
        });
        if (overtaken) {
            return;
        }
        committer.run((staging, tree) -> {
            if (!Catalog.isMarked(tree)) {
                checkNames(tree);
                ShardproofException.require(
                        Room.freeBesideReserve(tree.allocation()) >= needed.get(),
                        ErrorCode.MAX_ALLOCATION_SIZE,
                        "the allocation is too full to become a volume; 'shardproof allocation resize' adds room");
                staging.mark();
            }
        });
        if (shares > 0) {
            notices.accept("Its share tickets (" + shares + ") have ended. Make new ones with 'shardproof share'.");
        }
    }

    /** Both copies of its entry. A thumbnail has another, which the file's refers to. */
    private static long roomFor(ObjectRecord record) {
        String texts = record.path().name() + record.attributes().mimetype();
        int entries = record.attributes().thumbnail() == null ? 1 : 2;
        return 2L * (entries * BYTES_PER_ENTRY + texts.getBytes(StandardCharsets.UTF_8).length);
    }

    private static void checkNames(VerifiedTree tree) {
        for (ObjectRecord top : Catalog.unconverted(tree)) {
            ShardproofException.require(
                    !ObjectNames.isReserved(top.path()),
                    ErrorCode.INVALID_OPERATION,
                    "the allocation cannot become a volume, which needs the name " + top.path()
                            + " for itself; rename that with version 0.1.0");
        }
    }

    private void checkOpens(ObjectRecord record) {
        ShardproofException.require(
                record.isDirectory() || keyring.open(record).cipher() != null,
                ErrorCode.INVALID_OPERATION,
                "the allocation cannot become a volume, since " + record.path()
                        + " is not encrypted; store it again with version 0.1.0");
    }

    /** Another writer may have published it meanwhile, and this one then changes nothing. */
    private Published publishFirstVersion(VolumeWrite write) {
        write.useReserve();
        write.base();
        Entry root = reader.objects()
                .read(tree -> directory(
                        Catalog.latest(tree).isEmpty() ? Catalog.unconverted(tree) : List.of(), tree, write.blobs()));
        return write.publish(latest ->
                new Draft(latest.record() == null ? latest.head().withRoot(root) : latest.head(), false, List.of()));
    }

    private Entry directory(List<ObjectRecord> children, VerifiedTree tree, NodeStore nodes) {
        DirectoryEdit edit = new DirectoryEdit(nodes, Entry.EMPTY_DIRECTORY);
        for (ObjectRecord child : children) {
            Entry entry = child.isDirectory() ? directory(tree.children(child), tree, nodes) : file(child, tree, nodes);
            edit.set(
                    Directories.nameOf(child.path()),
                    null,
                    entry.dated(child.attributes().modifiedAt().orElse(null)));
        }
        return edit.finish();
    }

    private Entry file(ObjectRecord record, VerifiedTree tree, NodeStore nodes) {
        ObjectId id = reader.keys().convertedId(record.path());
        Bytes key = new Bytes(keyring.fileKey(record));
        BiFunction<Plaintext, Boolean, Content.File> content = (part, thumbnail) ->
                new Content.Converted(part.size(), new Bytes(part.hash().bytes()), id, key, thumbnail);
        Entry file = Entry.of(
                content.apply(keyring.open(record), false),
                null,
                record.attributes().mimetype());
        return keyring.openThumbnail(record, tree.allocation().layout())
                .map(image -> Directories.withThumbnail(nodes, file, content.apply(image, true)))
                .orElse(file);
    }

    /** Stages as much as one commit takes, and returns whether that was all. */
    private boolean moveAll(List<ObjectRecord> records, VerifiedTree tree, Staging staging) {
        for (ObjectRecord record : records) {
            if (changes >= CHANGES_PER_COMMIT || bytes >= BYTES_PER_COMMIT) {
                return false;
            } else if (!record.isDirectory()) {
                // The ledger forgets its time, its media type and its wrapped key, which the entry now has.
                Attributes bare = new Attributes("", "", record.attributes().thumbnail(), "");
                staging.record(counted(new ObjectChange.Put(record.path(), record.coded(), bare)));
                staging.stage(counted(new ObjectChange.Move(
                        record.path(), reader.keys().convertedId(record.path()).under(ObjectNames.CONVERTED))));
            } else if (moveAll(tree.children(record), tree, staging)) {
                staging.stage(counted(new ObjectChange.Remove(record.path(), true)));
            } else {
                return false;
            }
        }
        return true;
    }

    private ObjectChange counted(ObjectChange change) {
        changes++;
        bytes += Json.bytes(change).length;
        return change;
    }
}
