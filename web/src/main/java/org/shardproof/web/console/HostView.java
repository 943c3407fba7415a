package org.shardproof.web.console;

import java.util.Comparator;
import java.util.List;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeHealth;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.ScheduledWorker;

/** What only this server knows: its nodes' health, its timers and its jobs. Times are Unix milliseconds. */
record HostView(
        String url,
        String adminUrl,
        long now,
        long roundMillis,
        boolean hostsLedger,
        List<NodeHealth> nodes,
        List<ScheduledWorker.State> timers) {
    private static final int REBUILDS_PER_BLOBBER = 50;

    record ScrubJob(String blobber, long startedAt, boolean paused, ScrubReport report) {}

    record RebuildJob(String blobber, RebuildScheduler.Task task) {}

    record Jobs(List<ScrubJob> scrubs, List<RebuildJob> rebuilds) {}

    static HostView of(HostedNodes nodes) {
        HostConfig config = nodes.config();
        return new HostView(
                config.url(),
                config.adminUrl(),
                nodes.clients().clock().millis(),
                config.settings().get(Setting.ROUND_MILLIS),
                config.nodes().containsValue(Role.LEDGER),
                config.nodes().keySet().stream().map(nodes::health).toList(),
                nodes.workers().stream().map(ScheduledWorker::state).toList());
    }

    static Jobs jobsOf(HostedNodes nodes) {
        List<Blobber> blobbers = nodes.all().stream()
                .filter(Blobber.class::isInstance)
                .map(Blobber.class::cast)
                .toList();
        return new Jobs(
                blobbers.stream()
                        .map(blobber -> new ScrubJob(
                                blobber.context().name(),
                                blobber.scrubs().startedAt(),
                                blobber.scrubs().isPaused(),
                                blobber.scrubs().status()))
                        .toList(),
                blobbers.stream()
                        .flatMap(blobber -> blobber.rebuilds().tasks(REBUILDS_PER_BLOBBER).stream()
                                .map(task -> new RebuildJob(blobber.context().name(), task)))
                        .sorted(Comparator.comparing(
                                        (RebuildJob job) -> job.task().closed())
                                .thenComparingLong(job -> -job.task().startedAt()))
                        .toList());
    }
}
