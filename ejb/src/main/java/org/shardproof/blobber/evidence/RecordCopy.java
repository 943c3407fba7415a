package org.shardproof.blobber.evidence;

import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.database.Database;

/**
 * Brings a blobber's records to a version, by fetching and verifying the directories that differ. A difference as large as one
 * commit is stored at once, so that the blobber has a whole version at all times. A larger one is stored in parts, and a later
 * try goes on from them.
 */
public final class RecordCopy {
    /** Undoing the largest move removes this many records, and adds as many again. */
    private static final int AT_ONCE = 3 * Limits.ENTRIES_PER_COMMIT;

    /** For a blobber that has no version to lose. */
    private static final int IN_PARTS = 2000;

    private final Database database;
    private final VerifiedTree tree;
    private final RecordedVersion version;
    private final Map<RemotePath, Optional<ObjectRecord>> changes = new HashMap<>();
    private boolean partial;

    /** {@code tree} is that version's. */
    public RecordCopy(Database database, VerifiedTree tree, RecordedVersion version) {
        this.database = database;
        this.tree = tree;
        this.version = version;
    }

    /** Throws {@code CONFLICT} if a commit gets in the way, and {@code PROTECTED} if the version is not allowed yet. */
    public void run(Clock clock) {
        VersionCheck.beside(database, version.allocationId(), clock).check(tree);
        partial = read(stored -> stored.require().version() == null);
        try {
            copy(tree.root());
        } catch (ShardproofException e) {
            if (partial && !changes.isEmpty()) {
                store(null);
            }
            throw e;
        }
        if (version.version().isEmpty()) {
            changes.put(RemotePath.ROOT, Optional.empty());
        }
        store(version);
    }

    private void copy(ObjectRecord directory) {
        change(directory.path(), unfinished(directory.path()));
        Map<RemotePath, ObjectRecord> held = new HashMap<>();
        heldIn(directory.path()).forEach(record -> held.put(record.path(), record));
        for (ObjectRecord record : tree.children(directory)) {
            ObjectRecord old = held.remove(record.path());
            if (record.equals(old)) {
                continue;
            } else if (record.isDirectory()) {
                copy(record);
                continue;
            } else if (old != null) {
                remove(old);
            }
            change(record.path(), record);
        }
        held.values().forEach(this::remove);
        change(directory.path(), directory);
    }

    private void remove(ObjectRecord record) {
        if (record.isDirectory()) {
            change(record.path(), unfinished(record.path()));
            heldIn(record.path()).forEach(this::remove);
        }
        change(record.path(), null);
    }

    /** While a directory is being changed, its record must match no version's, and still lead to what is below it. */
    private ObjectRecord unfinished(RemotePath directory) {
        return ObjectRecord.directory(version.allocationId(), 0, false, directory, "", List.of());
    }

    private void change(RemotePath path, @Nullable ObjectRecord record) {
        changes.put(path, Optional.ofNullable(record));
        if (changes.size() >= (partial ? IN_PARTS : AT_ONCE)) {
            partial = true;
            store(null);
        }
    }

    private void store(@Nullable RecordedVersion reached) {
        database.update(entities ->
                new StoredEvidence(entities, version.allocationId()).replace(changes, version.number(), reached));
        changes.clear();
    }

    private List<ObjectRecord> heldIn(RemotePath directory) {
        return read(stored -> stored.records().children(directory));
    }

    private <T> T read(Function<StoredEvidence, T> query) {
        return database.read(entities -> query.apply(new StoredEvidence(entities, version.allocationId())));
    }
}
