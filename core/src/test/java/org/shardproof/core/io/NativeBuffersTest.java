package org.shardproof.core.io;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server has hundreds of threads, and all of them share a limit on native buffers. */
class NativeBuffersTest {
    @Test
    void aLargeWriteAndReadLeaveTheirThreadOnlyASmallOne(@TempDir Path directory) throws IOException {
        byte[] content = new byte[(32 << 20) + 7];
        new Random(1).nextBytes(content);
        ByteBuffer back = ByteBuffer.allocate(content.length);
        long before = nativeBytes();

        try (FileChannel channel = FileChannel.open(directory.resolve("file"), CREATE, READ, WRITE)) {
            DurableFiles.writeFully(channel, ByteBuffer.wrap(content), 3);
            DurableFiles.readFully(channel, back, 3);
        }

        assertThat(nativeBytes() - before).isLessThan(4 << 20);
        assertThat(back.flip().mismatch(ByteBuffer.wrap(content))).isEqualTo(-1);
    }

    private static long nativeBytes() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .filter(pool -> pool.getName().equals("direct"))
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
    }
}
