package org.shardproof.cli.command.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;

class ScrubFindingsTest {
    @Test
    void aFindingNamesTheFileAndKeepsTheBlobbersFields() {
        ScrubReport.Damage damage = new ScrubReport.Damage(
                new AllocationId("ab".repeat(32)), new RemotePath("/shardproof-packs/1"), ScrubReport.Problem.CORRUPT);
        ScrubReport scrub = new ScrubReport(1, 2, TaskState.SUCCESS, 3, 4, 1, List.of(damage));
        List<ScrubFindings.Finding> findings = ScrubFindings.ofFile(scrub, new RemotePath("/d/b"));

        assertThat(findings.get(0).line()).isEqualTo("  corrupt  /d/b in abababababab");
        assertThat(Json.text(new ScrubCommand.Report("blobber-1", scrub, findings)))
                .contains(
                        "\"execution_id\":2",
                        "\"damaged\":1",
                        "\"path\":\"/d/b\"",
                        "\"object\":\"/shardproof-packs/1\"")
                .containsOnlyOnce("findings");
    }
}
