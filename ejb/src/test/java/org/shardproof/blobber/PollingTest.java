package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ledger.transaction.Input;

/** What a blobber asks the ledger does not grow with its allocations. */
class PollingTest {
    private SteppedBlobber net;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
    }

    @AfterEach
    void close() {
        net.auditAndClose();
    }

    private List<RecordingOwner> write(int allocations) {
        List<RecordingOwner> owners = Stream.generate(() -> new RecordingOwner(net))
                .limit(allocations)
                .toList();
        owners.forEach(owner -> owner.put("/a"));
        IntStream.range(0, 3).forEach(i -> requestsOfAllWorkers());
        return owners;
    }

    /** Two of the workers ask only at every fifth tick while they are idle. */
    private long requestsOfAllWorkers() {
        net.round();
        net.requests.clear();
        net.blobber.workers().forEach(worker -> worker.step().run());
        return net.requests.stream()
                .filter(route -> List.of("openchallenges", "openrepairs", "getBlobber", "balance", "put").stream()
                        .noneMatch(route::equals))
                .count();
    }

    @Test
    void idleWorkersAskAsLittleWithTwelveAllocationsAsWithThree() {
        write(3);
        long few = requestsOfAllWorkers();
        write(9);

        assertThat(IntStream.range(0, 12).mapToLong(i -> requestsOfAllWorkers()))
                .allMatch(count -> count <= few + 1);
        assertThat(few).isLessThanOrEqualTo(6);
    }

    @Test
    void aChangeOnTheLedgerIsFetchedAtTheNextStep() {
        List<RecordingOwner> owners = write(4);
        owners.forEach(owner -> net.call(net.owner, new Input.CancelAllocation(owner.id)));
        net.requests.clear();
        net.step("allocations");

        assertThat(net.requests).contains("blobber_changes").doesNotContain("blobber_allocations");
        assertThat(net.requests.stream().filter("allocation"::equals).count()).isGreaterThanOrEqualTo(owners.size());
    }
}
