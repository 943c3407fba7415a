package org.shardproof.client;

import java.util.concurrent.atomic.AtomicLong;
import org.shardproof.client.files.VolumeUpload;
import org.shardproof.client.objects.check.Verifier;

/** Adds up a transfer's bytes, from any thread, and tells its {@link Progress}. */
final class ProgressCounter implements VolumeUpload.Progress, Verifier.Progress {
    private final Progress progress;
    private final AtomicLong total;
    private final AtomicLong done = new AtomicLong();

    ProgressCounter(long total, Progress progress) {
        this.total = new AtomicLong(total);
        this.progress = progress;
    }

    @Override
    public void expect(long bytes) {
        total.addAndGet(bytes);
    }

    /** A stream's total is not known, and is what has been done of it. */
    @Override
    public void done(long bytes) {
        if (bytes != 0) {
            long sum = done.addAndGet(bytes);
            progress.update(sum, Math.max(sum, total.get()));
        }
    }

    /** For another try, which counts again what it expects. */
    void expectNothing() {
        total.set(0);
    }
}
