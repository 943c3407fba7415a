package org.shardproof.node;

import java.io.IOException;
import org.h2.store.fs.FilePath;

/** Stands between H2 and the files that it opens from now on, and fails as a disk would. */
public final class FailingFiles extends UnsyncedFiles {
    public enum Fault {
        NONE,
        WRITES,
        SYNCS
    }

    private static volatile Fault fault = Fault.NONE;
    private static volatile Runnable beforeWrite = () -> {};

    public static void install() {
        FilePath.register(new FailingFiles());
    }

    public static void remove() {
        fail(Fault.NONE);
        watch(() -> {});
        FilePath.register(new UnsyncedFiles());
    }

    public static void fail(Fault from) {
        fault = from;
    }

    public static void watch(Runnable write) {
        beforeWrite = write;
    }

    @Override
    void checkWrite() throws IOException {
        beforeWrite.run();
        if (fault == Fault.WRITES) {
            throw new IOException("No space left on device");
        }
    }

    @Override
    void checkSync() throws IOException {
        if (fault == Fault.SYNCS) {
            throw new IOException("Input/output error");
        }
    }
}
