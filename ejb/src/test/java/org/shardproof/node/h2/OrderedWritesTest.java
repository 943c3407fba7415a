package org.shardproof.node.h2;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import org.h2.store.fs.FileBaseDefault;
import org.junit.jupiter.api.Test;

class OrderedWritesTest {
    private final List<String> steps = new ArrayList<>();
    private final FileChannel file = new OrderedWrites.Ordered(new Recorder());
    private Runnable whileWriting = () -> {};

    @Test
    void aCommitsFirstSectorComesLastAndASyncedOneCostsNoMore() throws IOException {
        commitAt(8192);
        file.force(true);
        commitAt(16384);

        assertThat(steps)
                .containsExactly("write 8704", "sync", "write 8192", "sync", "write 16896", "sync", "write 16384");
    }

    @Test
    void anUnsyncedCommitIsOnDiskBeforeTheSpaceThatItFreesIsReused() throws IOException {
        commitAt(16384);
        steps.clear();

        commitAt(8192);
        file.truncate(12288);

        assertThat(steps).containsExactly("sync", "write 8704", "sync", "write 8192", "sync", "truncate 12288");
    }

    @Test
    void aLongCommitCanBeReadWhileItIsWritten() throws IOException {
        ByteBuffer commit = ByteBuffer.allocate(1 << 20);
        List<Integer> readable = new ArrayList<>();
        whileWriting = () -> readable.add(commit.duplicate().limit());

        file.write(commit, 8192);

        assertThat(readable).hasSizeGreaterThan(2).containsOnly(commit.capacity());
        assertThat(commit.hasRemaining()).isFalse();
    }

    private void commitAt(long position) throws IOException {
        file.write(ByteBuffer.allocate(4096), position);
    }

    private final class Recorder extends FileBaseDefault {
        @Override
        public int write(ByteBuffer bytes, long position) {
            steps.add("write " + position);
            whileWriting.run();
            int length = bytes.remaining();
            bytes.position(bytes.limit());
            return length;
        }

        @Override
        public void force(boolean metadata) {
            steps.add("sync");
        }

        @Override
        protected void implTruncate(long size) {
            steps.add("truncate " + size);
        }

        @Override
        public int read(ByteBuffer into, long position) {
            return -1;
        }

        @Override
        public long size() {
            return Long.MAX_VALUE;
        }
    }
}
