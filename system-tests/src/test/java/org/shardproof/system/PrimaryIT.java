package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.erasure.ReedSolomon;

/** A primary codes inside the server, whose JVM has options of its own. */
class PrimaryIT extends SdkFixture {
    private static final int BYTES = 4_500_001;

    @Override
    AllocationOption[] options() {
        return new AllocationOption[] {AllocationOption.PRIMARY};
    }

    /** A matrix starts on the plain kernel and moves when the compiler has got to it, so the work goes on until then. */
    @Test
    void thePrimaryCodesWithTheVectorKernelInsidePayara() throws IOException {
        assertThat(net.host.info().kernel()).isEqualTo(ReedSolomon.kernel());
        assumeThat(ReedSolomon.kernel()).isEqualTo("vector");
        long before = net.host.info().vectorBytes();
        AtomicInteger puts = new AtomicInteger();

        SharedNetwork.await("the server to use the vector kernel", () -> {
            // Other bytes each time, or there would be nothing to code.
            stored("busy-" + puts.getAndIncrement(), BYTES);
            return net.host.info().vectorBytes() > before;
        });

        assertThat(Files.mismatch(fetched("/busy-0"), directory.resolve("in/busy-0")))
                .isEqualTo(-1);
    }
}
