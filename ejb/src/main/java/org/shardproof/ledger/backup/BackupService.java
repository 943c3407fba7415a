package org.shardproof.ledger.backup;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.log.CheckpointRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.KeyWindow;

/** The state of the ledger's backups, the blobbers that could keep copies, and the alerts about both. */
public final class BackupService {
    private static final Duration LOSS_SHOWN_FOR = Duration.ofDays(1);

    private static final KeyWindow CANDIDATES = new KeyWindow("", 100);

    /** A blobber, with its failure domain. */
    public record Keeper(PieceChallenge.Party party, String domain, boolean online) {}

    private final BackupRepository backups;
    private final NodeRepository nodes;
    private final ChainRepository chain;
    private final CheckpointRepository checkpoints;
    private final NodeContext context;

    public BackupService(
            BackupRepository backups,
            NodeRepository nodes,
            ChainRepository chain,
            CheckpointRepository checkpoints,
            NodeContext context) {
        this.backups = backups;
        this.nodes = nodes;
        this.chain = chain;
        this.checkpoints = checkpoints;
        this.context = context;
    }

    public BackupStatus status() {
        return backups.status();
    }

    public void update(UnaryOperator<BackupStatus> change) {
        backups.store(change.apply(backups.status()));
    }

    public long height() {
        return chain.height();
    }

    /** The latest round from which the log can be replayed. */
    public long lastReplayStart() {
        return Math.max(1, checkpoints.latestUpTo(height()));
    }

    /** Those that keep the latest backup and the first hundred others, unless they have been removed, in order of id. */
    public List<Keeper> keepers() {
        long round = height();
        return Stream.concat(nodes.blobbersNamed(status().keepers()).stream(), nodes.blobbersIn(CANDIDATES).stream())
                .distinct()
                .filter(node -> node.state(round) != NodeInfo.State.REMOVED)
                .sorted(Comparator.comparing(node -> node.id().hex()))
                .map(node -> new Keeper(node.party(), node.failureDomain(), node.isOnline(round)))
                .toList();
    }

    public List<Alert> alerts() {
        BackupStatus status = status();
        List<Alert> alerts = new ArrayList<>();
        if (!status.loss().isEmpty() && age(status.restoredAt()).compareTo(LOSS_SHOWN_FOR) < 0) {
            alerts.add(new Alert(
                    Alert.Kind.LEDGER_RESTORED,
                    "",
                    "at the start of " + Instant.ofEpochSecond(status.restoredAt() / 1000) + ", " + status.loss()));
        }
        problem(status)
                .ifPresent(problem -> alerts.add(new Alert(
                        Alert.Kind.NO_BACKUP, "", problem + "; see the timer 'backups' on the ledger's server")));
        return alerts;
    }

    private Optional<String> problem(BackupStatus status) {
        BackupId latest = status.latest();
        Duration overdue =
                context.settings().period(Setting.BACKUP_PERIOD_MILLIS).multipliedBy(2);
        if (status.failing() || (latest != null && age(latest.time()).compareTo(overdue) > 0)) {
            return Optional.of("the ledger's backups " + (status.failing() ? "fail" : "are late") + ", and "
                    + (latest == null ? "it has no recent one" : "the last good one is from " + latest.describe()));
        }
        return Optional.of("no other server has a copy of the ledger's latest backup")
                .filter(any -> status.uncopied());
    }

    private Duration age(long millis) {
        return Duration.ofMillis(context.clock().millis() - millis);
    }
}
