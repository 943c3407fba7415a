package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;

/** The allocations here hold 1 MiB, so each may stage 18. */
class StagingLimitsTest {
    private static final int MIB = 1 << 20;

    private SteppedBlobber net;
    private SlotTerms terms;

    @BeforeEach
    void allocate(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
        terms = allocation();
    }

    @AfterEach
    void close() {
        net.close();
    }

    private SlotTerms allocation() {
        AllocationId id = net.allocate(false);
        net.step("allocations");
        return SlotTerms.of(net.ledger.allocation(id), net.id());
    }

    /** One byte at its end makes a file of full length. */
    private void stage(SlotTerms in, String session) {
        UploadMeta meta = UploadMeta.part(session, new RemotePath("/file"), "", MIB, MIB, MIB - 1);
        net.blobber.writing().uploads().receive(in, session, meta, new byte[1], new byte[0], false);
    }

    @Test
    void anAllocationStagesOnlySoMuchAcrossItsSessionsAndAcrossARestart() {
        IntStream.range(0, 17).forEach(i -> stage(terms, "c" + i));
        net.reopen(Map.of());

        assertThatThrownBy(() -> stage(terms, "more")).hasMessageContaining("may stage 18 MiB");
        stage(terms, "c0");
        stage(allocation(), "elsewhere");

        net.blobber.writing().sessions().abandon(terms.allocationId(), "c0");
        stage(terms, "more");
        assertThatThrownBy(() -> stage(terms, "yet-more")).hasMessageContaining("may stage 18 MiB");

        net.call(net.owner, new Input.UpdateAllocation(terms.allocationId(), 2L * MIB, 0, null));
        stage(terms, "yet-more");
    }

    @Test
    void theNodeHasALimitOfItsOwn() {
        net.reopen(Map.of(Setting.STAGING_MIB, 3L));
        stage(terms, "a");
        stage(allocation(), "b");

        assertThatThrownBy(() -> stage(terms, "c")).hasMessageContaining("3 MiB for all allocations");
    }

    @Test
    @Tag("soak")
    void sessionsAreLimitedAndEmptyOnesSoonMakeRoom() {
        IntStream.range(0, Limits.OPEN_CONNECTIONS)
                .forEach(i -> net.blobber.writing().uploads().open(terms, "c" + i));
        assertThatThrownBy(() -> stage(terms, "more")).hasMessageContaining("256 open connections");

        net.clock.advance(Duration.between(net.clock.instant(), Instant.now().plus(Duration.ofMinutes(2))));
        stage(terms, "more");

        assertThat(net.staging().toFile().list()).hasSize(1);
    }
}
