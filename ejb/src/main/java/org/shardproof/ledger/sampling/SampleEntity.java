package org.shardproof.ledger.sampling;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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

    /** When the next task is due, or when this one was issued. It is 0 for a new blobber. */
    @Column(name = "stage_round")
    private long since;

    /** Kept from one try to the next until the blobber has answered for it. */
    @Column(name = "sample_json")
    private @Nullable String sample;

    /** The others of the same task. Blobber and checker see them all, so they are kept too, or either could pass over a lost one. */
    @Column(name = "more_json")
    private String more = "[]";

    /** See {@link SampleRate}. */
    @Column(name = "covered_round")
    private @Nullable Long coveredUntil;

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

    List<Sample> samples() {
        return Stream.concat(sample().stream(), Stream.of(Json.parse(more, Sample[].class)))
                .toList();
    }

    long coveredUntil() {
        return coveredUntil == null ? Long.MIN_VALUE : coveredUntil;
    }

    /** Schedules the next task, after so many of this one's samples were served. */
    void served(int count, SampleRate rate, List<Sample> stillOwed) {
        long covered = rate.cover(coveredUntil(), since, count);
        coveredUntil = covered;
        stalled = false;
        schedule(stillOwed.isEmpty() ? covered + rate.cycle() : since, stillOwed);
    }

    /** Puts that sample first. */
    void question(SampleTask.Blocks blocks) {
        keep(samples().stream()
                .sorted(Comparator.comparing(one -> !one.blocks().equals(blocks)))
                .toList());
    }

    SampleTask task() {
        return Json.parse(requireNonNull(task), SampleTask.class);
    }

    void issue(List<Sample> drawn, SampleTask given, long now) {
        stage = Stage.ISSUED;
        keep(drawn);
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

    /** The ledger fetches the samples itself, with no checker. */
    void takeOver(List<Sample> drawn, long now) {
        recheckUnaccused();
        keep(drawn);
        task = null;
        since = now;
    }

    boolean isTakenOver() {
        return stage == Stage.ACCUSED && task == null && !isReport();
    }

    boolean hasStalled() {
        return stalled;
    }

    /** It still owes the sample that got no answer, which was the last of so many {@code asked}, and those after it. */
    void markStalled(long due, Sample unanswered, int asked) {
        schedule(
                due,
                Stream.concat(Stream.of(unanswered), samples().stream().skip(asked))
                        .toList());
        stalled = true;
    }

    void schedule(long due, List<Sample> stillOwed) {
        stalled = stalled && !stillOwed.isEmpty();
        stage = Stage.WAITING;
        since = due;
        keep(stillOwed);
        task = null;
    }

    private void keep(List<Sample> all) {
        sample = all.isEmpty() ? null : Json.text(all.get(0));
        more = Json.text(all.stream().skip(1).toList());
    }
}
