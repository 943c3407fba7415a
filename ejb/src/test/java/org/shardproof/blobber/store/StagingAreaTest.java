package org.shardproof.blobber.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.id.AllocationId;

class StagingAreaTest {
    @Test
    void onlyFoldersWithNoRecentWriteAreIdle(@TempDir Path data) throws IOException {
        StagingArea staging = new StagingArea(data, () -> {});
        Instant cutoff = Instant.parse("2020-01-01T00:00:00Z");
        FileTime old = FileTime.from(cutoff.minusSeconds(1));
        Path idle = staging.folder(new AllocationId("a"), "../idle");
        Path busy = staging.folder(new AllocationId("a"), "busy");
        Files.setLastModifiedTime(Files.createFile(idle.resolve("part")), old);
        Files.createFile(busy.resolve("part"));
        Files.setLastModifiedTime(idle, old);
        Files.setLastModifiedTime(busy, old);

        assertThat(idle).hasParentRaw(data.resolve("staging"));
        assertThat(staging.isIdle(new AllocationId("a"), "../idle", cutoff)).isTrue();
        assertThat(staging.isIdle(new AllocationId("a"), "gone", cutoff)).isTrue();
        assertThat(staging.isIdle(new AllocationId("a"), "busy", cutoff)).isFalse();
    }
}
