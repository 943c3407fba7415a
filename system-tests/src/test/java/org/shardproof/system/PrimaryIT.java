package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.testing.TestFiles;

/** A primary codes inside the server, whose JVM has options of its own. */
class PrimaryIT extends SdkFixture {
    private static final int BYTES = 4_500_001;

    @Override
    AllocationOption[] options() {
        return new AllocationOption[] {AllocationOption.PRIMARY, AllocationOption.PLAIN};
    }

    /** A matrix starts on the plain kernel and moves when the compiler has got to it, so the work goes on until then. */
    @Test
    void thePrimaryCodesWithTheVectorKernelInsidePayara() throws IOException {
        assertThat(net.host.info().kernel()).isEqualTo(ReedSolomon.kernel());
        assumeThat(ReedSolomon.kernel()).isEqualTo("vector");
        Path file = TestFiles.random(directory.resolve("busy"), BYTES);
        long before = net.host.info().vectorBytes();

        SharedNetwork.await("the server to use the vector kernel", () -> {
            net.storage.put(file, "/busy", Progress.NONE);
            net.storage.remove("/busy");
            return net.host.info().vectorBytes() > before;
        });
    }
}
