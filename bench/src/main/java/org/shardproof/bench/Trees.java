package org.shardproof.bench;

import java.io.IOException;
import java.util.Random;
import org.shardproof.core.merkle.ShardHasher;

/** Both Merkle trees of a shard, beside two passes of OpenSSL's SHA-256. */
final class Trees {
    private static final int SHARD_BYTES = 256 << 20;

    private Trees() {}

    static void run(Report report) throws IOException {
        byte[] window = new byte[1 << 20];
        new Random(1).nextBytes(window);
        Timing.Work trees = () -> {
            ShardHasher hasher = new ShardHasher();
            for (int at = 0; at < SHARD_BYTES; at += window.length) {
                hasher.update(window, 0, window.length);
            }
            Timing.check(hasher.finish().roots().validationRoot().isWellFormed(), "the shard has no root");
        };
        Timing.cpu(2, trees);
        double[] seconds = Timing.sideBySide(11, () -> Timing.cpu(2, trees), () -> 2.0 * SHARD_BYTES / openssl());
        report.atLeast(
                0.85,
                seconds[1] / seconds[0],
                "Both Merkle trees of a 256 MiB shard",
                "%.0f ms; two passes of OpenSSL %.0f ms".formatted(seconds[0] * 1e3, seconds[1] * 1e3));
    }

    /** Bytes a second of SHA-256. */
    private static double openssl() throws IOException {
        String line = Program.of("openssl", "speed", "-mr", "-seconds", 1, "-bytes", 65536, "-evp", "sha256")
                .run()
                .output()
                .lines()
                .filter(text -> text.startsWith("+F:"))
                .reduce((earlier, later) -> later)
                .orElseThrow();
        return Double.parseDouble(line.substring(line.lastIndexOf(':') + 1));
    }
}
