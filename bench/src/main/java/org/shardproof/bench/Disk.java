package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Path;

/** Disk space as {@code du} counts it: in whole blocks, directories included. */
final class Disk {
    private Disk() {}

    static long used(Path... folders) throws IOException {
        // It fails if a node deletes a file meanwhile, and its total is right all the same.
        String total = Program.of("sh", "-c", "du -csk \"$@\" 2>/dev/null | tail -n 1", "du")
                .and((Object[]) folders)
                .run()
                .output();
        return Long.parseLong(total.substring(0, total.indexOf('\t'))) << 10;
    }

    static String mib(long bytes) {
        return mib((double) bytes);
    }

    static String mib(double bytes) {
        return "%.1f MiB".formatted(bytes / (1 << 20));
    }
}
