package org.shardproof.blobber.evidence;

import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.database.Database;
import org.shardproof.node.records.RecordTable;

/**
 * Whether a protection lets the blobber follow a version that the ledger has recorded. The blobber may have missed the commit, and
 * the ledger's clock may be wrong. So it judges by its own records and clock, and by the time when it was last up to date: a notice
 * that it has not seen was given after that. A rebuild needs the records, so the slot's shards stay for as long as they do.
 */
public final class VersionCheck {
    /** A blobber that holds out is repaired only elsewhere, so its clock may be further off here than for a commit. */
    private static final int SLACK_SHARE = 20;

    private final AllocationId allocationId;
    private final Function<RemotePath, List<ObjectRecord>> held;
    private final long currentAt;
    private final long now;
    private final Protection protection;
    private final long slack;

    /** {@code held} lists a directory of the blobber's records. */
    private VersionCheck(
            AllocationId allocationId,
            Function<RemotePath, List<ObjectRecord>> held,
            Optional<LocalSlotEntity> row,
            Clock clock) {
        long withdrawn = Withdrawal.reachOf(row.map(LocalSlotEntity::withdrawal).orElse(null));
        this.allocationId = allocationId;
        this.held = held;
        this.currentAt = row.map(LocalSlotEntity::currentAt).orElse(0L);
        this.now = clock.instant().getEpochSecond();
        // A later withdrawal may have come after the version.
        this.protection = new Protection(
                directory ->
                        held.apply(directory).stream().map(ObjectRecord::path).toList(),
                withdrawn < currentAt ? withdrawn : 0);
        this.slack = Math.max(Protection.slack(protection.seconds()), protection.seconds() / SLACK_SHARE);
    }

    /** Within the transaction that is to change the records. */
    static VersionCheck within(EntityManager entities, AllocationId id, Clock clock) {
        return new VersionCheck(id, new RecordTable(entities, id)::children, row(entities, id), clock);
    }

    /** It holds no transaction open, so it may wait for the ledger. */
    static VersionCheck beside(Database database, AllocationId id, Clock clock) {
        return new VersionCheck(
                id,
                directory -> database.read(entities -> new RecordTable(entities, id).children(directory)),
                database.read(entities -> row(entities, id)),
                clock);
    }

    /** For when the records are those of the ledger's latest version. It writes only every few minutes. */
    public static void noteCurrent(Database database, AllocationId id, Clock clock) {
        VersionCheck last = beside(database, id, clock);
        long now = last.now;
        if (last.protection.isOn() && Math.abs(now - last.currentAt) >= Protection.slack(last.protection.seconds())) {
            database.update(entities -> row(entities, id).ifPresent(row -> row.setCurrentAt(now)));
        }
    }

    private static Optional<LocalSlotEntity> row(EntityManager entities, AllocationId id) {
        return Optional.ofNullable(entities.find(LocalSlotEntity.class, id.hex()));
    }

    /** False once a notice can have been given and fallen due unseen, or the protection can have ended, or the clock was set back. */
    private boolean applies() {
        return currentAt <= now + slack
                && protection.periods().stream()
                        .anyMatch(period -> now + slack < currentAt + period.seconds()
                                && protection
                                        .noticeOf(period.path().lookupHash(allocationId), Hash.NONE)
                                        .filter(notice -> protection.due(notice) <= now + slack)
                                        .isEmpty());
    }

    void check(TreeEditor.Edit<ObjectRecord> edit) {
        if (applies()) {
            new CommitCheck(allocationId, protection, () -> currentAt, slack).checkAdded(edit);
            CommitCheck removal = new CommitCheck(allocationId, protection, () -> now, slack);
            removal.checkRemoved(edit, ObjectRecord::actualFileHash, ObjectRecord::equals, removal.withoutPath());
        }
    }

    /** The same for a version whose changes are not known. It reads the directories that differ. */
    void check(VerifiedTree tree) {
        if (applies()) {
            compare(tree, tree.root());
        }
    }

    private void compare(VerifiedTree tree, ObjectRecord directory) {
        Set<ObjectRecord> displaced = new HashSet<>(held.apply(directory.path()));
        List<ObjectRecord> written = new ArrayList<>(tree.children(directory));
        written.removeIf(displaced::remove);
        check(new TreeEditor.Edit<>(tree.root(), written, List.copyOf(displaced)));
        List<ObjectRecord> entered =
                written.stream().filter(ObjectRecord::isDirectory).toList();
        Set<RemotePath> staying = entered.stream().map(ObjectRecord::path).collect(Collectors.toSet());
        displaced.stream().filter(old -> !staying.contains(old.path())).forEach(old -> checkGone(tree, old));
        entered.forEach(child -> compare(tree, child));
    }

    private void checkGone(VerifiedTree tree, ObjectRecord record) {
        if (record.isDirectory()) {
            List<ObjectRecord> children = held.apply(record.path());
            check(new TreeEditor.Edit<>(tree.root(), List.of(), children));
            children.forEach(child -> checkGone(tree, child));
        }
    }
}
