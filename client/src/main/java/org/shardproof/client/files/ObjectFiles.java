package org.shardproof.client.files;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Files that are one object each: those of a plain allocation, and those that version 0.1.0 encrypted. */
public final class ObjectFiles implements StoredTree {
    private final ReadSession session;
    private final Keyring keyring;
    private final StoredTimes times;

    /** Whether a conversion may come between, which takes the files away from their paths. */
    private final boolean convertible;

    private @Nullable RemotePath lastPath;
    private Hash lastHash = Hash.NONE;

    public ObjectFiles(ReadSession session, Keyring keyring, boolean convertible) {
        this.session = session;
        this.keyring = keyring;
        this.times = new StoredTimes(session);
        this.convertible = convertible;
    }

    @Override
    public StoredFile require(RemotePath path) {
        return fileOf(read(tree -> find(tree, path)));
    }

    @Override
    public void list(RemotePath path, String after, long limit, Consumer<StoredFile> visitor) {
        List<ObjectRecord> records = read(tree -> {
            ObjectRecord found = find(tree, path);
            return found.isDirectory() ? children(tree, found) : List.of(found);
        });
        records.stream()
                .filter(record -> Bytes.utf8(record.path().name()).compareTo(Bytes.utf8(after)) > 0)
                .limit(limit)
                .map(this::fileOf)
                .forEach(visitor);
    }

    @Override
    public DownloadPlan plan(RemotePath path) {
        return records(path);
    }

    @Override
    public void visitObjects(RemotePath path, ObjectVisitor visitor) {
        try (ObjectPlan plan = records(path)) {
            plan.forEachRecord(record -> {
                if (record.hasShards()) {
                    visitor.data(record);
                }
                if (!record.isDirectory()) {
                    visitor.file(fileOf(record));
                }
            });
        }
    }

    /** Blobbers keep a replaced file only for a short while. */
    @Override
    public boolean wasOvertaken() {
        RemotePath path = lastPath;
        try {
            return path != null
                    && !session.objects()
                            .readLatest(tree -> tree.find(path))
                            .map(ObjectRecord::fileMetaHash)
                            .equals(Optional.of(lastHash));
        } catch (ShardproofException e) {
            return false;
        }
    }

    private ObjectPlan records(RemotePath path) {
        return read(tree -> ObjectPlan.of(find(tree, path), directory -> children(tree, directory), this::fileOf));
    }

    private <T> T read(Function<VerifiedTree, T> reading) {
        return session.objects().read(tree -> {
            if (convertible && !Catalog.latest(tree).isEmpty()) {
                throw new StartAgainException("the allocation has just become a volume; try again");
            }
            return reading.apply(tree);
        });
    }

    private ObjectRecord find(VerifiedTree tree, RemotePath path) {
        ObjectRecord found = tree.require(path.check());
        lastPath = path;
        lastHash = found.fileMetaHash();
        if (!path.isRoot()
                || children(tree, found).size() == tree.children(found).size()) {
            return found;
        }
        Allocation allocation = tree.allocation();
        return ObjectRecord.directory(
                allocation.id(), allocation.layout().slots(), allocation.hasPrimary(), path, "", children(tree, found));
    }

    /** Without the protection, and what a conversion has added so far. */
    private List<ObjectRecord> children(VerifiedTree tree, ObjectRecord directory) {
        return convertible && directory.path().isRoot()
                ? Catalog.unconverted(tree)
                : tree.children(directory).stream()
                        .filter(child -> !child.path().equals(Protection.TOP))
                        .toList();
    }

    private StoredFile fileOf(ObjectRecord record) {
        return new ObjectFile(record, false);
    }

    /** Its key is unwrapped only when its bytes or their hash are wanted. */
    private final class ObjectFile implements StoredFile {
        private final ObjectRecord record;
        private final boolean thumbnail;

        ObjectFile(ObjectRecord record, boolean thumbnail) {
            this.record = record;
            this.thumbnail = thumbnail;
        }

        @Override
        public RemotePath path() {
            return record.path();
        }

        @Override
        public boolean isDirectory() {
            return record.isDirectory();
        }

        @Override
        public long size() {
            return thumbnail ? open().size() : record.plainSize();
        }

        @Override
        public long entries() {
            return record.entries();
        }

        @Override
        public Optional<Instant> modified() {
            return thumbnail ? Optional.empty() : record.attributes().modifiedAt();
        }

        @Override
        public Optional<Instant> stored() {
            return times.of(record.path());
        }

        @Override
        public Metadata metadata() {
            return Metadata.NONE;
        }

        @Override
        public Optional<String> linkTarget() {
            return Optional.empty();
        }

        @Override
        public String mediaType() {
            return record.attributes().mimetype();
        }

        @Override
        public Hash hash() {
            return open().hash();
        }

        @Override
        public Optional<StoredFile> thumbnail() {
            return Optional.ofNullable(record.attributes().thumbnail()).map(image -> new ObjectFile(record, true));
        }

        @Override
        public void read(long from, long to, ByteSink sink) throws IOException {
            session.reader().read(open(), from, to, sink);
        }

        @Override
        public Stream<ObjectPart> parts() {
            return Stream.of(new ObjectPart(record.path(), 0, record.actualFileSize()));
        }

        @Override
        public long pieces() {
            return Limits.blocks(record.size());
        }

        @Override
        public Optional<FilePiece> pieceFrom(long number) {
            return Optional.of(new FilePiece(number, record.path(), number));
        }

        private Plaintext open() {
            return thumbnail
                    ? keyring.openThumbnail(
                                    record, session.objects().allocation().layout())
                            .orElseThrow()
                    : keyring.open(record);
        }
    }
}
