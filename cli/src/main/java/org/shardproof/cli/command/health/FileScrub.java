package org.shardproof.cli.command.health;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.Health;
import org.shardproof.client.Storage;
import org.shardproof.client.node.HostClient;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.tree.RemotePath;

/** A scrub of the stored objects that hold one file. {@code piece} is that of the only object, or null for all of each. */
record FileScrub(
        AllocationId allocation,
        List<String> objects,
        @Nullable Long piece) {
    static FileScrub of(Storage storage, String remote, @Nullable Long piece) {
        AllocationId allocation = new AllocationId(storage.id());
        if (piece == null) {
            return new FileScrub(allocation, storage.health().objects(remote), null);
        }
        Health.Piece found = storage.health().piece(remote, piece);
        return new FileScrub(allocation, List.of(found.object()), found.index());
    }

    ScrubReport run(HostClient host, HostInfo.Node blobber) {
        return objects.stream()
                .map(object -> host.scrubShard(blobber, allocation, new RemotePath(object), piece))
                .reduce(new ScrubReport(0, 0, TaskState.SUCCESS, 0, 0, 0, List.of()), FileScrub::sum);
    }

    private static ScrubReport sum(ScrubReport one, ScrubReport other) {
        return new ScrubReport(
                other.run(),
                other.executionId(),
                other.status(),
                one.shards() + other.shards(),
                one.bytes() + other.bytes(),
                one.damaged() + other.damaged(),
                Stream.concat(one.findings().stream(), other.findings().stream())
                        .limit(ScrubReport.FINDINGS)
                        .toList());
    }
}
