package org.shardproof.blobber.repair;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.blobber.holding.Details;
import org.shardproof.blobber.holding.Holding;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.TreeEntry;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.History;
import org.shardproof.client.read.Catalog;
import org.shardproof.client.read.FileReader;
import org.shardproof.client.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.Json;
import org.shardproof.core.io.WriteBehind;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Gap;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Content;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.Database;
import org.shardproof.node.NodeContext;

/**
 * The steps of rebuilding a slot, each of which can be done again. Only this blobber's key is used: the ledger's order
 * opens the other blobbers to it, and every byte is checked against roots that the owner signed.
 */
public final class SlotRebuild {
    private static final int ADOPT_ATTEMPTS = 3;

    /** After this long, a commit that the ledger has not recorded is taken to have lost its writer. */
    private static final long WRITER_SECONDS = 300;

    /** A shard on its way holds some megabytes, and many jobs of many blobbers can run in this JVM. */
    private static final Semaphore AT_ONCE =
            new Semaphore(Math.max(2, (int) (Runtime.getRuntime().maxMemory() >> 27)), true);

    /** Shards that are rebuilt, verified and synced, and have yet to be moved into the store. */
    public record Rebuilt(Map<Content, Path> files) {}

    private final NodeContext node;
    private final Database database;
    private final Holdings holdings;
    private final History history;
    private final StagingArea staging;
    private final RepairOrder order;
    private final Allocation sources;
    private final Layout layout;
    private final ShardReader reader;
    private final Meter meter;
    private final Turns.Turn turn;
    private final Set<Integer> reported = new HashSet<>();
    /** Shards that may be here with a sound manifest and rotten bytes. */
    private final Set<String> suspect = new HashSet<>();

    SlotRebuild(
            NodeContext node,
            Database database,
            Holdings holdings,
            History history,
            StagingArea staging,
            Allocation allocation,
            RepairOrder order,
            Meter meter,
            Turns.Turn turn) {
        this.meter = meter;
        this.turn = turn;
        this.node = node;
        this.database = database;
        this.holdings = holdings;
        this.history = history;
        this.staging = staging;
        this.order = order;
        this.sources = allocation;
        suspect.addAll(allocation.slot(order.slot()).gaps());
        suspect.addAll(passedOver());
        this.layout = allocation.layout();
        this.reader =
                ShardReader.forRebuild(allocation, node.peers(), node.settings().period(Setting.REPAIR_TIMEOUT_MILLIS));
    }

    /** The allocation's files, in an order that does not change. */
    public Replies.ObjectPage filesAfter(String cursor) {
        return node.ledger().objects(order.allocationId(), "", cursor, "");
    }

    public String cursorOf(ObjectRecord file) {
        return RemotePath.lookupHash(order.allocationId(), file.path());
    }

    /** The file's shard and its thumbnail's, unless they are here and sound. One that cannot be rebuilt is left for the last step. */
    public Optional<Rebuilt> rebuildIfNeeded(ObjectRecord file) {
        return turn.get(() -> rebuildUnsound(file));
    }

    private Optional<Rebuilt> rebuildUnsound(ObjectRecord file) {
        Map<Content, Path> files = new HashMap<>();
        withThumbnail(file)
                .filter(part -> {
                    boolean sound = holds(part, !order.isCatchUp());
                    meter.count(sound ? part.size(order.slot()) : 0);
                    return !sound;
                })
                .forEach(part -> noting(
                                () -> tryToRebuild(part, () -> passedOver().size() >= Gap.PER_SLOT))
                        .ifPresentOrElse(rebuilt -> files.putAll(rebuilt.files()), () -> {
                            suspect.add(rootOf(part));
                            record(task -> task.passOver(rootOf(part)));
                        }));
        return files.isEmpty() ? Optional.empty() : Optional.of(new Rebuilt(files));
    }

    public void install(List<Rebuilt> shards) {
        turn.run(() -> store(shards));
    }

    private void store(List<Rebuilt> shards) {
        Map<Content, Path> sealed = new HashMap<>();
        shards.forEach(shard -> sealed.putAll(shard.files()));
        noting(() -> {
            holdings.shards().install(order.allocationId(), sealed);
            return true;
        });
        record(task -> sealed.keySet().forEach(task::count));
    }

    /** Builds the slot's tree for the latest version, has the ledger countersign it, and switches to it. */
    public void adoptTree() {
        turn.run(this::adoptOrRetry);
    }

    private void adoptOrRetry() {
        for (int attempt = 1; ; attempt++) {
            try {
                noting(this::adoptLatest);
                break;
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CONFLICT || attempt == ADOPT_ATTEMPTS) {
                    throw e;
                }
            }
        }
        record(task -> task.succeeded());
        holdings.sweep(order.allocationId());
    }

    private WriteMarker adoptLatest() {
        String allocationId = order.allocationId();
        long markersBefore =
                holdings.read(allocationId, holding -> holding.row().latestMarker());
        Catalog catalog = new Catalog(node.ledger(), node.ledger().allocation(allocationId));
        ShardproofException.require(
                !history.isAheadOf(catalog.allocation()), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        awaitNoWriter(catalog.allocation());
        String treeId = Hashes.sha3(Hashes.join(order.id(), node.random().nextLong()));
        holdings.update(allocationId, Holding::dropOtherTrees);
        List<Gap> gaps = new ArrayList<>();
        Optional<TreeEntry> root = copyTree(catalog, treeId, gaps);
        WriteMarker.Tree tree = root.map(TreeEntry::ref)
                .map(ref -> new WriteMarker.Tree(ref.hash(), ref.fileMetaHash(), ref.size()))
                .orElse(new WriteMarker.Tree("", "", 0));
        String seal = root.map(entry -> entry.details().seal()).orElse("");
        if (!gaps.isEmpty()) {
            node.ledger().execute(new Input.RepairFailed(order.id(), gaps, false));
        }
        WriteMarker marker = Json.parse(
                node.ledger().execute(new Input.RepairMarker(order.id(), tree, seal, gaps)), WriteMarker.class);
        ShardproofException.require(
                marker.isFrom(node.ledger().key(), allocationId, node.id())
                        && marker.allocationRoot().equals(tree.allocationRoot()),
                ErrorCode.INVALID_SIGNATURE,
                "the repair marker is not the ledger's for the rebuilt tree");
        holdings.adopt(allocationId, markersBefore, holding -> holding.adopt(treeId, marker, order.id()));
        return marker;
    }

    /** Switching trees would discard a commit that this blobber has acknowledged and the ledger is about to record. */
    private void awaitNoWriter(Allocation allocation) {
        Optional<WriteMarker> latest =
                holdings.read(order.allocationId(), holding -> Optional.ofNullable(holding.latestMarker()));
        long recent = node.clock().instant().getEpochSecond() - WRITER_SECONDS;
        ShardproofException.require(
                latest.filter(marker -> allocation.isOvertakenBy(marker, order.slot()) && marker.timestamp() > recent)
                        .isEmpty(),
                ErrorCode.CONFLICT,
                "a commit is under way");
    }

    /** An allocation whose only commit was rolled back has no tree at all. */
    private Optional<TreeEntry> copyTree(Catalog catalog, String treeId, List<Gap> gaps) {
        if (catalog.allocation().version().isEmpty()) {
            return Optional.empty();
        }
        TreeEntry root = copyDirectory(catalog, catalog.root(), treeId, gaps);
        holdings.update(order.allocationId(), holding -> holding.tree(treeId).add(List.of(root)));
        return Optional.of(root);
    }

    /** Rows go in before the shards are looked for, so that no clean-up takes a shard between the two. */
    private TreeEntry copyDirectory(Catalog catalog, ObjectRecord directory, String treeId, List<Gap> gaps) {
        String allocationId = order.allocationId();
        long time = catalog.allocation().version().timestamp();
        List<ObjectRecord> records = catalog.children(directory);
        List<TreeEntry> children = records.stream()
                .map(child -> child.isDirectory() ? copyDirectory(catalog, child, treeId, gaps) : entryOf(child, time))
                .toList();
        holdings.update(allocationId, holding -> holding.tree(treeId).add(children));
        // Files written since the first step passed their place are rebuilt here.
        for (ObjectRecord file : records) {
            (file.isDirectory() ? Stream.<ObjectRecord>empty() : withThumbnail(file))
                    .filter(part -> suspect.contains(rootOf(part))
                            ? !holds(part, true)
                            : !holdings.exclusively(allocationId, () -> holds(part, false)))
                    .forEach(part -> tryToRebuild(part, () -> gaps.size() == Gap.PER_SLOT)
                            .ifPresentOrElse(rebuilt -> store(List.of(rebuilt)), () -> {
                                // No check asks for a thumbnail.
                                if (part.equals(file)) {
                                    gaps.add(gapOf(file));
                                }
                            }));
        }
        return TreeEntry.directory(allocationId, directory.path(), directory.fileId(), children, time);
    }

    private TreeEntry entryOf(ObjectRecord file, long time) {
        Details.Thumbnail thumbnail = file.thumbnail(layout)
                .map(image -> new Details.Thumbnail(
                        image.content(order.slot()), "", image.actualFileSize(), image.actualFileHash()))
                .orElse(null);
        return new TreeEntry(
                Ref.file(order.allocationId(), file.path(), file.fileId(), file.content(order.slot())),
                Details.of(file.attributes().mimetype(), "", thumbnail)
                        .dated(time, time)
                        .sealed(file.seal(order.slot())));
    }

    private Stream<ObjectRecord> withThumbnail(ObjectRecord file) {
        return Stream.concat(Stream.of(file), file.thumbnail(layout).stream());
    }

    /** The manifest is always checked, since the blobber is about to seal it, and the bytes only if {@code throughout}. */
    private boolean holds(ObjectRecord file, boolean throughout) {
        try (ShardFile shard = holdings.shards().open(order.allocationId(), file.content(order.slot()))) {
            return throughout
                    ? shard.isSound(file.roots(order.slot()))
                    : shard.integrityRoot().equals(file.seal(order.slot()));
        } catch (ShardproofException | IOException e) {
            // Whatever is wrong with it, a new copy takes its place.
            return false;
        }
    }

    /**
     * Empty if too few sources have the file, so that it holds up no other. That must be their own answer: if they only
     * cannot be reached from here, or it is one such file too many, the job fails and is tried again.
     */
    private Optional<Rebuilt> tryToRebuild(ObjectRecord file, BooleanSupplier isOneTooMany) {
        AT_ONCE.acquireUninterruptibly();
        try {
            return Optional.of(rebuild(file));
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TOO_FEW_SHARDS) {
                throw e;
            }
            if (isOneTooMany.getAsBoolean() || reader.missedAHealthySlot()) {
                node.ledger().submit(new Input.RepairFailed(order.id(), List.of(gapOf(file)), false));
                throw e;
            }
            return Optional.empty();
        } finally {
            AT_ONCE.release();
            reportBadSources();
        }
    }

    private void reportBadSources() {
        for (Input.ReportBadBlocks report : reader.reports()) {
            if (report.slot() != order.slot() && reported.add(report.slot())) {
                Allocation.Slot source = sources.slot(report.slot());
                // One with gaps is known to lack files, through no fault of its own.
                record(task -> task.blame(source.gaps().isEmpty() ? List.of(source.name()) : List.of()));
                node.ledger().submit(report);
            }
        }
    }

    private Gap gapOf(ObjectRecord file) {
        return new Gap(cursorOf(file), rootOf(file));
    }

    private String rootOf(ObjectRecord file) {
        return file.roots(order.slot()).validationRoot();
    }

    private List<String> passedOver() {
        return database.read(
                entities -> entities.find(RebuildEntity.class, order.id()).passedOver());
    }

    private Rebuilt rebuild(ObjectRecord file) {
        Path part =
                staging.folder(order.allocationId(), order.id()).resolve(cursorOf(file) + "-" + file.actualFileHash());
        try {
            DiskSpace.requireForData(part, file.size(order.slot()));
            try (FileChannel channel = FileChannel.open(
                            part,
                            StandardOpenOption.CREATE,
                            StandardOpenOption.TRUNCATE_EXISTING,
                            StandardOpenOption.WRITE);
                    WriteBehind out = new WriteBehind(part, channel)) {
                FileReader.Sink sink = (bytes, offset, length) -> {
                    out.write(bytes, offset, length);
                    meter.count(length);
                };
                if (order.slot() == Layout.PRIMARY) {
                    new FileReader(layout, reader).read(file, 0, file.actualFileSize(), sink);
                } else {
                    reader.read(
                            file,
                            new int[] {order.slot()},
                            0,
                            Limits.blocks(file.size()),
                            (shards, length) -> sink.accept(shards[order.slot()], 0, length));
                }
                out.flush();
            }
            ShardproofException.require(
                    ShardFile.seal(part, file.size(order.slot()), layout.pieceBlocks(order.slot()))
                            .equals(file.roots(order.slot())),
                    ErrorCode.SHARD_ROOT_MISMATCH,
                    "the shard rebuilt for " + file.path() + " does not have the roots that the owner recorded");
            return new Rebuilt(Map.of(file.content(order.slot()), part));
        } catch (IOException e) {
            throw ShardproofException.io("rebuild " + file.path(), e);
        }
    }

    /** Keeps the cause of a failure where the owner can ask for it. */
    private <T> T noting(Supplier<T> work) {
        try {
            return work.get();
        } catch (ShardproofException e) {
            record(task -> task.failed(e));
            throw e;
        }
    }

    private void record(Consumer<RebuildEntity> change) {
        database.update(entities -> change.accept(entities.find(RebuildEntity.class, order.id())));
    }
}
