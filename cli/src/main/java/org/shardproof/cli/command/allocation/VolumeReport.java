package org.shardproof.cli.command.allocation;

import java.util.List;
import org.shardproof.cli.output.Formats;
import org.shardproof.client.History;

/** What takes a volume's room, in the bytes of {@link History.Space}. {@code versions} counts the current one too. */
record VolumeReport(
        long versions,
        long snapshots,
        long keepSeconds,
        long currentBytes,
        long snapshotBytes,
        long historyBytes,
        long unusedBytes) {

    /** It reads every directory of every kept version. */
    static VolumeReport of(History history) {
        List<History.Version> versions = history.versions();
        History.Space space = history.space();
        return new VolumeReport(
                versions.size(),
                versions.stream().mapToLong(version -> version.names().size()).sum(),
                history.keep().toSeconds(),
                space.current(),
                space.snapshots(),
                space.history(),
                space.unused());
    }

    List<String> lines() {
        return List.of(
                "Current:    " + Formats.bytes(currentBytes) + ", as stored",
                "History:    " + Formats.bytes(historyBytes) + " more; "
                        + Formats.count(Math.max(0, versions - 1), "earlier version") + ", kept for "
                        + Formats.period(keepSeconds) + " once replaced",
                "Snapshots:  " + Formats.bytes(snapshotBytes) + " more; " + Formats.count(snapshots, "name"),
                "Unused:     " + Formats.bytes(unusedBytes) + " of padding, and of what a prune has yet to free");
    }
}
