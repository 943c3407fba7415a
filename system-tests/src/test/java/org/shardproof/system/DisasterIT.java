package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The drill that users run. It fails by itself unless every version reads back, and challenges and repairs resume. */
@Tag("soak")
class DisasterIT {
    @Test
    void filesAndHistoryOutliveTheLedgerTwoBlobbersAndTheOwnersHome() throws IOException {
        Path folder = Files.createDirectory(SharedServer.WORK.resolve("disaster"));
        Path ownHome = SharedServer.WORK.resolve("untouched");

        JsonNode report = Cli.SHARED
                .with("SHARDPROOF_HOME", ownHome)
                .with("JAVA_TOOL_OPTIONS", Machine.THRIFTY_JVM)
                .run("drill", "disaster", "--dir", folder, "--port", SharedServer.freePorts(), "--json")
                .json();

        assertThat(report.get("versions").asInt()).isEqualTo(3);
        assertThat(report.get("new_ledger")).isNotEqualTo(report.get("old_ledger"));
        assertThat(report.get("kept_shards").asInt()).isGreaterThanOrEqualTo(8);
        assertThat(report.get("rebuilt_on")).extracting(JsonNode::asText).containsExactly("blobber-1", "blobber-2");
        assertThat(folder).isEmptyDirectory();
        assertThat(ownHome).doesNotExist();
    }
}
