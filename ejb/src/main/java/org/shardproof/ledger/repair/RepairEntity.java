package org.shardproof.ledger.repair;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.marker.WriteMarker;

/** A repair order and what became of it. */
@Entity
@Table(name = "repair")
public class RepairEntity {
    @Id
    private String id;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "slot_id")
    private String slotId;

    @Column(name = "target_id")
    private String targetId;

    @Enumerated(EnumType.STRING)
    @Column
    private Repair.State state = Repair.State.ORDERED;

    @Column(name = "opened_round")
    private long openedRound;

    @Column(name = "closed_round")
    private long closedRound;

    @Column(name = "order_json")
    private String body;

    @Column(name = "marker_json")
    private @Nullable String marker;

    @Column(name = "marker_version")
    private long markerVersion;

    @Column
    private String seal = "";

    @Column(name = "gaps_json")
    private String gaps = "[]";

    protected RepairEntity() {}

    RepairEntity(RepairOrder order, String slotId) {
        this.id = order.id();
        this.allocationId = order.allocationId().hex();
        this.slotId = slotId;
        this.targetId = order.targetId().hex();
        this.openedRound = order.round();
        this.body = Json.text(order);
    }

    String slotId() {
        return slotId;
    }

    long markerVersion() {
        return markerVersion;
    }

    Repair view() {
        return new Repair(
                Json.parse(body, RepairOrder.class),
                state,
                closedRound,
                marker == null ? null : Json.parse(marker, WriteMarker.class));
    }

    List<MissingShard> gaps() {
        return List.of(Json.parse(gaps, MissingShard[].class));
    }

    Hash seal() {
        return new Hash(seal);
    }

    void countersign(WriteMarker signed, Hash treeSeal, List<MissingShard> lacking, long version) {
        gaps = Json.text(lacking);
        seal = treeSeal.hex();
        marker = Json.text(signed);
        markerVersion = version;
    }

    void markRebuilt() {
        state = Repair.State.REBUILT;
    }

    void close(Repair.State end, long round) {
        state = end;
        closedRound = round;
    }
}
