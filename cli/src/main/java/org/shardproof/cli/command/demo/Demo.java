package org.shardproof.cli.command.demo;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URI;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.shardproof.cli.command.server.Provisioning;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.output.Formats;
import org.shardproof.cli.output.Output;
import org.shardproof.cli.output.TransferProgress;
import org.shardproof.client.Storage;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.RemotePath;

/** The demo's steps. It undoes a deletion, and then breaks one thing and only watches: every figure comes from the ledger, a node or the disk. */
final class Demo {
    private static final Duration TIMEOUT = Duration.ofMinutes(3);
    private static final long SLOWEST_BYTES_PER_SECOND = 1 << 20;

    record Report(
            String remote,
            long files,
            long bytes,
            String restored,
            String damaged,
            String rebuiltOn,
            long executionId,
            List<String> stopped,
            URI adminUrl) {}

    private final NetworkClient client;
    private final LedgerClient ledger;
    private final Home home;
    private final NetworkSettings settings;
    private final Output output;
    private int steps;

    Demo(NetworkClient client, Home home, NetworkSettings settings, Output output) {
        this.client = client;
        this.ledger = client.ledger();
        this.home = home;
        this.settings = settings;
        this.output = output;
    }

    Report run(Path source) {
        Storage storage = start();
        String remote = "/demo/run-"
                + (ledger.allocation(new AllocationId(storage.id())).version().number() + 1);
        String stored = Files.isDirectory(source)
                ? remote
                : new RemotePath(remote)
                        .child(String.valueOf(source.getFileName()))
                        .text();
        Storage.Stored sent = store(storage, source, stored);
        String restored = new DemoMistake(storage, this::step).makeAndUndo(remote);
        Allocation original = audit(new AllocationId(storage.id()));
        Allocation.Slot damaged = original.blobberDetails().get(0);
        RepairOrder order = loseShards(original, damaged);
        long executionId = awaitRepair(original, order);
        List<String> stopped = original.blobberDetails().subList(1, 3).stream()
                .map(Allocation.Slot::name)
                .toList();
        readBack(storage, stored, source, sent.files(), stopped);
        return new Report(
                stored,
                sent.files(),
                sent.bytes(),
                restored,
                damaged.name(),
                nodeOf(order.targetId()).name(),
                executionId,
                stopped,
                settings.adminUrl());
    }

    private Storage start() {
        client.hostedNodes().all().stream()
                .filter(node -> !node.running())
                .forEach(node -> client.hostedNodes().setRunning(node.name(), true));
        Provisioning.run(client, settings);
        Storage storage = client.storage();
        Allocation allocation = ledger.allocation(new AllocationId(storage.id()));
        Layout layout = allocation.layout();
        ShardproofException.require(
                layout.equals(Layout.DEFAULT) && !allocation.hasPrimary() && settings.blobbers() > layout.slots(),
                ErrorCode.TOO_FEW_BLOBBERS,
                "the demo needs a network made with at least 7 blobbers; set SHARDPROOF_HOME to a new directory");
        ShardproofException.require(
                allocation.isEncrypted(),
                ErrorCode.INVALID_OPERATION,
                "the demo needs history, which a plain allocation lacks; set SHARDPROOF_HOME to a new directory");
        step("A ledger, " + settings.blobbers() + " blobbers and " + Formats.count(settings.validators(), "validator")
                + " are up at " + settings.url() + ".");
        return storage;
    }

    private Storage.Stored store(Storage storage, Path source, String remote) {
        long started = System.nanoTime();
        Storage.Stored stored;
        try (TransferProgress progress = output.transfer("Sent")) {
            stored = storage.put(source, remote, progress);
        }
        stored.skipped().forEach(skipped -> output.progress("Skipped " + skipped));
        step("Stored " + source + " as " + remote + ": " + Formats.count(stored.files(), "file") + ", "
                + Formats.bytes(stored.bytes()) + ", in " + Formats.secondsSince(started) + ".");
        detail("Packed, encrypted and coded " + Layout.DEFAULT + " onto "
                + storage.where(remote).stream().map(Storage.Location::blobber).collect(Collectors.joining(", "))
                + ".");
        return stored;
    }

    /** Nothing is destroyed unless every slot is sound: the allocation may hold somebody's real files too. */
    private Allocation audit(AllocationId allocationId) {
        long started = System.nanoTime();
        Allocation confirmed = client.await(
                "every slot to be confirmed and healthy",
                TIMEOUT,
                () -> Optional.of(ledger.allocation(allocationId)).filter(Allocation::isHealthyAndConfirmed));
        List<NodeInfo> before = holders(confirmed);
        List<NodeInfo> after = client.await(
                "challenges to pass",
                TIMEOUT,
                () -> Optional.of(holders(confirmed))
                        .filter(now -> IntStream.range(0, now.size())
                                .allMatch(slot -> now.get(slot).passed()
                                        > before.get(slot).passed())));
        ShardproofException.require(
                ledger.allocation(allocationId).isHealthyAndConfirmed(),
                ErrorCode.INVALID_OPERATION,
                "the allocation needs repair; run 'shardproof repair --wait' first");
        long passed = after.stream().mapToLong(NodeInfo::passed).sum()
                - before.stream().mapToLong(NodeInfo::passed).sum();
        step(passed + " timer-driven challenges passed in " + Formats.secondsSince(started)
                + ", at least one for each of those blobbers.");
        return confirmed;
    }

    private RepairOrder loseShards(Allocation allocation, Allocation.Slot damaged) {
        long failedBefore = nodeOf(damaged.blobberId()).failed();
        long roundBefore = ledger.status("").round();
        Path shards = home.shards(damaged.name(), allocation.id());
        try {
            List<Path> files = home.shardFiles(damaged.name(), allocation.id());
            long bytes =
                    files.stream().mapToLong(file -> file.toFile().length()).sum();
            DurableFiles.deleteTree(shards);
            step("Deleted " + damaged.name() + "'s " + Formats.count(files.size(), "shard file") + " ("
                    + Formats.bytes(bytes) + ") from disk, telling no node.");
        } catch (IOException e) {
            throw ShardproofException.io("delete " + shards, e);
        }
        long started = System.nanoTime();
        RepairOrder order = client.await(
                "the ledger to find the loss",
                TIMEOUT,
                () -> ledger.repairs(allocation.id()).stream()
                        .map(Repair::order)
                        .filter(found -> found.round() > roundBefore && found.slot() == damaged.slot())
                        .findFirst());
        step(damaged.name() + " failed "
                + Formats.count(
                        nodeOf(damaged.blobberId()).failed() - failedBefore,
                        order.reason() == RepairOrder.Reason.FAILED_SAMPLE ? "sample" : "challenge")
                + " within "
                + Formats.secondsSince(started) + ".");
        detail("In round " + order.round() + " the ledger ordered "
                + nodeOf(order.targetId()).name() + " to rebuild slot " + order.slot() + ".");
        return order;
    }

    private long awaitRepair(Allocation allocation, RepairOrder order) {
        long started = System.nanoTime();
        String target = nodeOf(order.targetId()).name();
        awaitPast(
                order,
                Repair.State.ORDERED,
                TIMEOUT.plusSeconds(allocation.version().size() / SLOWEST_BYTES_PER_SECOND));
        String took = Formats.secondsSince(started);
        Allocation repaired = client.ownerClients().ledger().allocation(allocation.id());
        Allocation.Slot slot = repaired.slot(order.slot());
        BlobberClient blobber = client.ownerClients().blobber(repaired, slot);
        RebuildReport job = client.await(
                "the job to end",
                TIMEOUT,
                () -> Optional.of(blobber.rebuild(order.id())).filter(report -> report.status() == TaskState.SUCCESS));
        step("Jakarta Batch execution " + job.executionId() + " rebuilt " + Formats.count(job.rebuilt(), "shard") + " ("
                + Formats.bytes(job.bytes()) + ") on " + target + " in " + took + ".");
        WriteMarker marker = requireNonNull(slot.redeemed());
        detail("Its write marker is signed by "
                + (marker.isFrom(ledger.key(), allocation.id(), order.targetId())
                        ? "the ledger; the owner's key was not used."
                        : "the owner, who has written since."));
        Repair done = awaitPast(order, Repair.State.REBUILT, TIMEOUT);
        step(target + " passed a challenge on the rebuilt slot in round " + done.closedRound() + ".");
        return job.executionId();
    }

    private Repair awaitPast(RepairOrder order, Repair.State state, Duration timeout) {
        Repair repair = client.await(
                "the repair",
                timeout,
                () -> ledger.repairs(order.allocationId()).stream()
                        .filter(found ->
                                found.order().equals(order) && found.state().compareTo(state) > 0)
                        .findFirst());
        ShardproofException.require(
                repair.state() != Repair.State.CANCELLED,
                ErrorCode.INVALID_OPERATION,
                "the ledger cancelled the repair; see " + home.serverLog());
        return repair;
    }

    private void readBack(Storage storage, String remote, Path source, long files, List<String> stopped) {
        Path copy = home.root().resolve("demo-copy");
        try {
            DurableFiles.deleteTree(copy);
            stopped.forEach(name -> client.hostedNodes().setRunning(name, false));
            step("Stopped " + String.join(" and ", stopped)
                    + ". Three of the six original blobbers are left, and four slots are needed.");
            long started = System.nanoTime();
            Storage.Fetched fetched;
            try (TransferProgress progress = output.transfer("Received")) {
                fetched = storage.get(remote, copy, progress);
            }
            String took = Formats.secondsSince(started);
            ShardproofException.require(
                    compare(source.toRealPath(), copy) == files,
                    ErrorCode.CORRUPT_DATA,
                    copy + " lacks files that were stored");
            step("Read back " + Formats.count(fetched.files(), "file") + " (" + Formats.bytes(fetched.bytes()) + ") in "
                    + took + ": identical, byte for byte.");
            DurableFiles.deleteTree(copy);
        } catch (IOException e) {
            throw ShardproofException.io("compare the files", e);
        } finally {
            stopped.forEach(name -> client.hostedNodes().setRunning(name, true));
        }
        step("Started " + String.join(" and ", stopped) + " again.");
    }

    /** Returns how many files and links the copy has. It makes each directory writable, so that it can be deleted. */
    private static long compare(Path original, Path copy) throws IOException {
        if (!Files.isDirectory(copy, NOFOLLOW_LINKS)) {
            boolean same = Files.isSymbolicLink(copy)
                    ? Files.readSymbolicLink(original)
                            .normalize()
                            .equals(Files.readSymbolicLink(copy).normalize())
                    : Files.mismatch(original, copy) < 0;
            ShardproofException.require(same, ErrorCode.CORRUPT_DATA, copy + " differs from " + original);
            return 1;
        }
        Files.setPosixFilePermissions(copy, PosixFilePermissions.fromString("rwx------"));
        long files = 0;
        try (DirectoryStream<Path> children = Files.newDirectoryStream(copy)) {
            for (Path child : children) {
                files += compare(original.resolve(child.getFileName()), child);
            }
        }
        return files;
    }

    private List<NodeInfo> holders(Allocation allocation) {
        Map<NodeId, NodeInfo> nodes = ledger.nodes().stream().collect(Collectors.toMap(NodeInfo::id, node -> node));
        return allocation.blobberDetails().stream()
                .map(slot -> requireNonNull(nodes.get(slot.blobberId())))
                .toList();
    }

    private NodeInfo nodeOf(NodeId id) {
        return ledger.nodes().stream()
                .filter(node -> node.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    private void step(String line) {
        output.narrate(++steps + ". " + line);
    }

    private void detail(String line) {
        output.narrate("   " + line);
    }
}
