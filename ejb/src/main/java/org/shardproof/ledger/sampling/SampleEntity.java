package org.shardproof.ledger.sampling;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.sampling.SampleTask;

/** Where the sampling of one blobber stands, or the recheck of one slot that a reader has reported. */
@Entity
@Table(name = "sample")
public class SampleEntity {
    public enum Stage {
        WAITING,
        /** A checker has the task. */
        ISSUED,
        /** The ledger is to look for itself. */
        ACCUSED
    }

    /** The blobber's id, or for a report the slot's. */
    @Id
    private String id;

    @Column(name = "blobber_id")
    private String blobberId;

    @Enumerated(EnumType.STRING)
    @Column
    private Stage stage = Stage.WAITING;

    /** When the next sample is due, or when this one was issued. */
    @Column(name = "stage_round")
    private long since;

    /** Kept from one try to the next until the blobber has answered for it. */
    @Column(name = "sample_json")
    private @Nullable String sample;

    @Column(name = "task_json")
    private @Nullable String task;

    /** Whether the ledger looks without an accusation: the checker covered up, or kept silent about a stalled blobber. */
    @Column(name = "covered_up")
    private boolean unaccused;

    /** Whether the ledger itself has asked for this sample, and got no answer. */
    @Column
    private boolean stalled;

    protected SampleEntity() {}

    SampleEntity(NodeId blobberId, long due) {
        this.id = blobberId.hex();
        this.blobberId = blobberId.hex();
        this.since = due;
    }

    static SampleEntity reported(Sample sample, long round) {
        SampleEntity row = new SampleEntity(sample.shard().blobberId(), round);
        row.id = sample.shard().slotId();
        row.stage = Stage.ACCUSED;
        row.sample = Json.text(sample);
        return row;
    }

    String id() {
        return id;
    }

    NodeId blobberId() {
        return new NodeId(blobberId);
    }

    Stage stage() {
        return stage;
    }

    long round() {
        return since;
    }

    boolean isReport() {
        return !id.equals(blobberId);
    }

    boolean wasAccusedByChecker() {
        return !unaccused;
    }

    Optional<Sample> sample() {
        return Optional.ofNullable(sample).map(json -> Json.parse(json, Sample.class));
    }

    SampleTask task() {
        return Json.parse(requireNonNull(task), SampleTask.class);
    }

    void issue(Sample drawn, SampleTask given, long now) {
        stage = Stage.ISSUED;
        sample = Json.text(drawn);
        task = Json.text(given);
        since = now;
    }

    void accuse() {
        stage = Stage.ACCUSED;
        unaccused = false;
    }

    void recheckUnaccused() {
        stage = Stage.ACCUSED;
        unaccused = true;
    }

    /** The ledger fetches the sample itself, with no checker. */
    void takeOver(Sample drawn, long now) {
        recheckUnaccused();
        sample = Json.text(drawn);
        task = null;
        since = now;
    }

    boolean isTakenOver() {
        return stage == Stage.ACCUSED && task == null && !isReport();
    }

    boolean hasStalled() {
        return stalled;
    }

    void markStalled(long due, Sample stillOwed) {
        schedule(due, stillOwed);
        stalled = true;
    }

    void schedule(long due, @Nullable Sample stillOwed) {
        stalled = stalled && stillOwed != null;
        stage = Stage.WAITING;
        since = due;
        sample = stillOwed == null ? null : Json.text(stillOwed);
        task = null;
    }
}
