package org.shardproof.blobber.repair;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.WriteBehind;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.NodeContext;

/** Checks the shards of the slot that an order names, and rebuilds them from the other slots. */
final class SlotShards {
    /** A shard on its way holds some megabytes, and many jobs of many blobbers can run in this JVM. */
    private static final Semaphore CONCURRENT_SHARDS =
            new Semaphore(Math.max(2, (int) (Runtime.getRuntime().maxMemory() >> 27)), true);

    enum Outcome {
        REBUILT,
        /** The owner has replaced or deleted the file, and the sources have let go of it. */
        SUPERSEDED,
        TOO_FEW_SOURCES
    }

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final StagingArea staging;
    private final RepairOrder order;
    private final Allocation sources;
    private final Layout layout;
    private final ShardReader reader;
    private final RebuildRecorder recorder;
    private final VerifiedShards verified;
    private final Set<Integer> reported = new HashSet<>();

    SlotShards(
            NodeContext node,
            LocalSlots localSlots,
            StagingArea staging,
            Allocation allocation,
            RebuildRecorder recorder) {
        this.node = node;
        this.localSlots = localSlots;
        this.staging = staging;
        this.order = recorder.order();
        this.sources = allocation;
        this.layout = allocation.layout();
        this.recorder = recorder;
        this.verified = new VerifiedShards(staging, order);
        this.reader = ShardReader.forRebuild(
                allocation, node.clients(), node.settings().period(Setting.REPAIR_TIMEOUT_MILLIS));
    }

    /** The file, and its thumbnail as a file of its own. */
    List<ObjectRecord> partsOf(ObjectRecord file) {
        return Stream.concat(Stream.of(file), file.thumbnail(layout).stream()).toList();
    }

    Hash rootOf(ObjectRecord part) {
        return part.roots(order.slot()).validationRoot();
    }

    Hash pathHashOf(ObjectRecord part) {
        return part.path().lookupHash(order.allocationId());
    }

    MissingShard gapOf(ObjectRecord part) {
        return new MissingShard(pathHashOf(part), rootOf(part));
    }

    /**
     * Whether the shard is here and intact. Its manifest is always checked, because the slot's seal covers it. Its
     * bytes are checked only with {@code checkBytes}.
     */
    boolean holds(ObjectRecord part, boolean checkBytes) {
        try (ShardFile shard = localSlots.shards().open(order.allocationId(), part.content(order.slot()))) {
            if (!checkBytes) {
                return shard.integrityRoot().equals(part.seal(order.slot()));
            } else if (!shard.isSound(part.roots(order.slot()))) {
                return false;
            }
        } catch (ShardproofException | IOException e) {
            // Whatever is wrong with it, a new copy takes its place.
            return false;
        }
        verified.add(rootOf(part));
        return true;
    }

    /** Whether the order calls for the shard's bytes to be read, and that has not been done. A catch-up trusts what is here. */
    boolean needsReading(ObjectRecord part) {
        return !order.isCatchUp() && !verified.contains(rootOf(part));
    }

    /**
     * Rebuilds a shard, and adds it to {@code staged} once it is verified and synced. If the sources answer that too
     * few of them have the file, it is left as a gap. If they cannot be reached, or no more gaps are allowed, this
     * throws and the job is tried again. {@code spent} is called as the work goes on, with the nanoseconds that have
     * passed.
     */
    Outcome rebuild(ObjectRecord part, Map<ShardContent, Path> staged, boolean mayLeaveGap, LongConsumer spent) {
        AtomicLong lastReport = new AtomicLong(System.nanoTime());
        Runnable reportTime = () -> {
            long now = System.nanoTime();
            spent.accept(now - lastReport.getAndSet(now));
        };
        CONCURRENT_SHARDS.acquireUninterruptibly();
        try {
            staged.put(part.content(order.slot()), stage(part, reportTime));
            return Outcome.REBUILT;
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TOO_FEW_SHARDS) {
                throw e;
            } else if (!isRecorded(part)) {
                return Outcome.SUPERSEDED;
            } else if (!mayLeaveGap || reader.missedAHealthySlot()) {
                node.ledger().submit(new Input.RepairFailed(order.id(), List.of(gapOf(part)), false));
                throw e;
            }
            return Outcome.TOO_FEW_SOURCES;
        } finally {
            CONCURRENT_SHARDS.release();
            reportTime.run();
            reportBadSources();
        }
    }

    void install(Map<ShardContent, Path> staged) {
        if (!staged.isEmpty()) {
            localSlots.shards().install(order.allocationId(), staged);
            recorder.update(task -> staged.keySet().forEach(task::count));
            staged.keySet().forEach(shard -> verified.add(shard.validationRoot()));
        }
    }

    /** Files are paged by their path's hash, so the page after its prefix has the file if there is one. */
    private boolean isRecorded(ObjectRecord part) {
        Hash hash = pathHashOf(part);
        return node
                .ledger()
                .objects(
                        order.allocationId(),
                        RemotePath.NONE,
                        hash.hex().substring(0, hash.hex().length() - 1),
                        "")
                .objects()
                .stream()
                .filter(file -> file.path().equals(part.path()))
                .flatMap(file -> partsOf(file).stream())
                .anyMatch(recorded -> rootOf(recorded).equals(rootOf(part)));
    }

    private void reportBadSources() {
        for (Input.ReportBadBlocks report : reader.reports()) {
            if (report.slot() != order.slot() && reported.add(report.slot())) {
                Allocation.Slot source = sources.slot(report.slot());
                // One with gaps is known to lack files, through no fault of its own.
                recorder.update(
                        task -> task.addBadSources(source.gaps().isEmpty() ? List.of(source.name()) : List.of()));
                node.ledger().submit(report);
            }
        }
    }

    private Path stage(ObjectRecord file, Runnable afterEachWindow) {
        Path part = staging.folder(order.allocationId(), order.id())
                .resolve(pathHashOf(file) + "-" + file.actualFileHash());
        try {
            DiskSpace.requireForData(part, file.size(order.slot()));
            try (FileChannel channel = FileChannel.open(
                            part,
                            StandardOpenOption.CREATE,
                            StandardOpenOption.TRUNCATE_EXISTING,
                            StandardOpenOption.WRITE);
                    WriteBehind out = new WriteBehind(part, channel)) {
                read(file, (bytes, offset, length) -> {
                    out.write(bytes, offset, length);
                    recorder.progress().count(length);
                    afterEachWindow.run();
                });
                out.flush();
            }
            ShardproofException.require(
                    ShardFile.finalizeShard(part, file.size(order.slot()), layout.pieceBlocks(order.slot()))
                            .equals(file.roots(order.slot())),
                    ErrorCode.SHARD_ROOT_MISMATCH,
                    "the shard rebuilt for " + file.path() + " does not have the roots that the owner recorded");
            return part;
        } catch (IOException e) {
            throw ShardproofException.io("rebuild " + file.path(), e);
        }
    }

    private void read(ObjectRecord file, ByteSink sink) throws IOException {
        if (order.slot() == Layout.PRIMARY) {
            new ObjectReader(layout, reader).read(file, 0, file.actualFileSize(), sink);
        } else {
            reader.read(
                    file,
                    new int[] {order.slot()},
                    0,
                    Limits.blocks(file.size()),
                    (shards, length) -> sink.accept(shards[order.slot()], 0, length));
        }
    }
}
