package org.shardproof.blobber.scrub;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;

/** The latest scrub: its figures, and how far it has come. */
@Entity
@Table(name = "scrub")
public class ScrubEntity {
    @Id
    private String id;

    @Column(name = "started_at")
    private long startedAt;

    @Column(name = "allocation_id")
    private String allocationId = "";

    @Column(name = "last_path")
    private String lastPath = "";

    @Column(name = "report_json")
    private String body;

    protected ScrubEntity() {}

    ScrubEntity(NodeId nodeId, long run, TaskState state, long now) {
        this.id = nodeId.hex();
        this.startedAt = now;
        this.body = Json.text(new ScrubReport(run, 0, state, 0, 0, 0, List.of()));
    }

    long startedAt() {
        return startedAt;
    }

    Scrubber.Position position() {
        return new Scrubber.Position(new AllocationId(allocationId), new RemotePath(lastPath));
    }

    ScrubReport report() {
        return Json.parse(body, ScrubReport.class);
    }

    void set(TaskState state, long executionId) {
        body = Json.text(report().with(state, executionId));
    }

    void add(List<Scrubber.Checked> checked) {
        Scrubber.Position last = checked.get(checked.size() - 1).position();
        allocationId = last.allocationId().hex();
        lastPath = last.path().text();
        body = Json.text(Scrubber.sum(report(), checked));
    }
}
