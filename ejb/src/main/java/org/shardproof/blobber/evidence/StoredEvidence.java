package org.shardproof.blobber.evidence;

import jakarta.persistence.EntityManager;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.records.RecordTable;

/**
 * One allocation's evidence and object records, within one database transaction. The records are always those of the evidence's
 * version, and while it has none they are incomplete.
 */
public final class StoredEvidence {
    private final EntityManager entities;
    private final AllocationId allocationId;
    private final RecordTable records;

    public StoredEvidence(EntityManager entities, AllocationId allocationId) {
        this.entities = entities;
        this.allocationId = allocationId;
        this.records = new RecordTable(entities, allocationId);
    }

    public static List<AllocationEvidence> ownedBy(EntityManager entities, String ownerId) {
        return entities.createQuery(
                        "select e from EvidenceEntity e where e.ownerId = ?1 order by e.allocationId",
                        EvidenceEntity.class)
                .setParameter(1, ownerId)
                .getResultStream()
                .map(EvidenceEntity::evidence)
                .toList();
    }

    public Optional<AllocationEvidence> find() {
        return row().map(EvidenceEntity::evidence);
    }

    public AllocationEvidence require() {
        return find().orElseThrow(() ->
                new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no records of the allocation yet"));
    }

    public RecordTable records() {
        return records;
    }

    /**
     * Takes the ledger's roster, and follows the versions as far as their changes lead. It leaves out a rollback, and all after
     * a gap, which {@link RecordCopy} is for. It stops at one that a protection does not allow yet.
     */
    public void follow(AllocationEvidence ledgers, List<RecordedVersion> versions, Clock clock) {
        Optional<AllocationEvidence> own = find();
        RecordedVersion held = own.map(AllocationEvidence::version).orElse(null);
        for (RecordedVersion next : versions) {
            if (held == null ? next.number() == 0 && records.root() == null : leadsTo(held, next, ledgers, clock)) {
                held = next.withoutChanges();
            }
        }
        RecordedVersion latest = ledgers.version();
        if (held != null && latest != null && held.version().sameRecordsAs(latest.version())) {
            held = latest;
        } else if (own.filter(kept -> !kept.ledgerKey().equals(ledgers.ledgerKey()))
                .isPresent()) {
            // A former ledger signed it, so it cannot stand beside this one's roster.
            held = null;
        }
        // A ledger that was restored from a backup may not know of the latest move.
        boolean keepsRoster = own.filter(kept -> kept.ledgerKey().equals(ledgers.ledgerKey())
                        && kept.roster().version() == ledgers.roster().version()
                        && Roster.BY_CHANGES.compare(kept.roster(), ledgers.roster()) > 0)
                .isPresent();
        store((keepsRoster ? own.orElseThrow() : ledgers)
                .withVersion(held)
                .withEndorsement(own.map(AllocationEvidence::endorsement).orElse(null)));
    }

    /** The caller has checked it. An earlier one than the blobber has is ignored. */
    public void endorse(Endorsement endorsement) {
        AllocationEvidence own = require();
        Endorsement known = own.endorsement();
        if (known == null || known.number() < endorsement.number()) {
            store(own.withEndorsement(endorsement));
        }
    }

    public void delete() {
        records.deleteAll();
        row().ifPresent(entities::remove);
    }

    /** An empty value removes the path's record. {@code version} is what the records then are of, if of any. */
    void replace(Map<RemotePath, Optional<ObjectRecord>> changes, long changedIn, @Nullable RecordedVersion version) {
        changes.keySet().forEach(path -> records.delete(path.lookupHash(allocationId)));
        records.insert(changes.values().stream().flatMap(Optional::stream).toList(), changedIn);
        store(require().withVersion(version));
    }

    /** Applies the next version's changes, if they lead to the roots that the owner signed. */
    private boolean leadsTo(RecordedVersion held, RecordedVersion next, AllocationEvidence allocation, Clock clock) {
        if (next.number() != held.number() + 1 || next.changes().isEmpty()) {
            return next.number() == held.number() + 1 && next.version().sameRecordsAs(held.version());
        }
        Layout layout = allocation.layout();
        boolean primary = allocation.terms().primary();
        TreeEditor.Edit<ObjectRecord> edit;
        try {
            TreeEditor<ObjectRecord> tree = records.editor(layout, primary, next.fileIdMeta());
            next.changes().forEach(change -> change.applyTo(tree, layout, primary));
            edit = tree.finish();
            VersionCheck.within(entities, allocationId, clock).check(edit);
        } catch (ShardproofException e) {
            // These records are of a history that the owner has written past, or the copy will say what is refused.
            return false;
        }
        if (!next.version().describes(edit.root())) {
            return false;
        }
        edit.displaced().forEach(record -> records.delete(record.path().lookupHash(allocationId)));
        records.insert(edit.written(), next.number());
        return true;
    }

    private void store(AllocationEvidence evidence) {
        entities.merge(new EvidenceEntity(evidence));
    }

    private Optional<EvidenceEntity> row() {
        return Optional.ofNullable(entities.find(EvidenceEntity.class, allocationId.hex()));
    }
}
