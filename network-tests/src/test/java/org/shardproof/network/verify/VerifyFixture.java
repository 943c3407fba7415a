package org.shardproof.network.verify;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.assertj.core.api.Assertions;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Verification;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Checks of an allocation at 2+1, whose slot 2 is parity. */
abstract class VerifyFixture extends StorageFixture {
    static final int BLOCK = Limits.BLOCK_BYTES;
    static final Layout LAYOUT = new Layout(2, 1);

    void usePlain() {
        use(net.newOwner(LAYOUT, AllocationOption.PLAIN));
    }

    @Override
    protected Owner newOwner() {
        return net.newOwner(LAYOUT);
    }

    Verification sample() {
        return storage.checks().sample(null, Progress.NONE);
    }

    Verification read(double percent) {
        net.advance(Duration.ofMillis(10));
        return storage.checks().read(null, percent, Progress.NONE);
    }

    static List<String> damage(Verification result) {
        return result.damaged().stream()
                .map(one -> one.path() + " " + one.slot() + " " + one.problem())
                .toList();
    }

    /** From a machine that has never checked anything. */
    Map<String, LastChecks> lastChecks() {
        Map<String, LastChecks> last = new TreeMap<>();
        through(net.http)
                .checks()
                .forEachFile("/", file -> last.put(file.path(), file.last()), lost -> Assertions.fail(lost.reason()));
        return last;
    }

    /** Files of different contents, in one write. */
    void storeAll(String remote, int count, int size) throws IOException {
        Path folder = Files.createDirectories(directory.resolve("many" + remote));
        for (int i = 0; i < count; i++) {
            Files.write(folder.resolve("f" + i), TestFiles.bytes(31L * remote.hashCode() + i, size));
        }
        storage.put(folder, remote, Progress.NONE);
    }
}
