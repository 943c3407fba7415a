package org.shardproof.ledger.trail;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.registry.NodeEntity;

/** An incident. A slot has at most one that still lasts. */
@Entity
@Table(name = "incident")
public class IncidentEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "slot_id")
    private String slotId;

    @Column
    private long detected;

    @Column
    private long ended;

    /** Of its cause, so that a round need not parse it. */
    @Column
    private boolean damage;

    /** How often the slot had been rebuilt when it was detected. */
    @Column
    private long rebuilds;

    @Column(name = "incident_json")
    private String body;

    protected IncidentEntity() {}

    IncidentEntity(SlotEntity slot, NodeEntity holder, Incident.Cause cause, long round, long time) {
        this.id = Hashes.join(slot.id(), round, cause.wire());
        this.allocationId = slot.allocationId().hex();
        this.slotId = slot.id();
        this.detected = time;
        this.damage = cause.isDamage();
        this.rebuilds = slot.rebuilds();
        this.body = Json.text(
                new Incident(slot.index(), holder.name(), holder.failureDomain(), cause, time, 0, null, "", 0));
    }

    String slotId() {
        return slotId;
    }

    boolean isDamage() {
        return damage;
    }

    boolean wasRebuiltSince(SlotEntity slot) {
        return slot.rebuilds() > rebuilds;
    }

    Incident view() {
        return Json.parse(body, Incident.class);
    }

    void noteUnrebuilt(int objects) {
        if (objects > 0 && objects > view().unrebuilt()) {
            store(null, "", objects);
        }
    }

    /** Never before it was detected, whatever the clock does. */
    void end(Incident.Ending ending, String rebuiltOn, long time) {
        ended = Math.max(detected, time);
        store(ending, rebuiltOn, view().unrebuilt());
    }

    private void store(Incident.@Nullable Ending ending, String rebuiltOn, int unrebuilt) {
        Incident was = view();
        body = Json.text(new Incident(
                was.slot(), was.blobber(), was.machine(), was.cause(), detected, ended, ending, rebuiltOn, unrebuilt));
    }
}
