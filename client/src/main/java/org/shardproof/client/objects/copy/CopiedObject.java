package org.shardproof.client.objects.copy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.stream.LongStream;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** A stored object as the source of an upload. It is read a few segments at a time, and each is verified. */
record CopiedObject(ObjectReader reader, ObjectRecord record, boolean isOpaque) implements ObjectSource {
    private static final long STEP_BYTES = 8 << 20;

    @Override
    public RemotePath remote() {
        return record.path();
    }

    @Override
    public long size() {
        return record.actualFileSize();
    }

    @Override
    public Instant modified() {
        return record.attributes().modifiedAt().orElse(Instant.EPOCH);
    }

    @Override
    public String mediaType() {
        return record.attributes().mimetype();
    }

    @Override
    public String description() {
        return record.path().text();
    }

    @Override
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
    public InputStream open() {
        long step = Math.max(1, STEP_BYTES / reader.segmentBytes()) * reader.segmentBytes();
        Iterator<InputStream> steps = LongStream.iterate(0, from -> from < size(), from -> from + step)
                .<InputStream>mapToObj(from -> new ByteArrayInputStream(read(from, Math.min(size(), from + step))))
                .iterator();
        return new SequenceInputStream(new Enumeration<>() {
            @Override
            public boolean hasMoreElements() {
                return steps.hasNext();
            }

            @Override
            public InputStream nextElement() {
                return steps.next();
            }
        });
    }

    byte[] read(long from, long to) {
        ByteBuffer bytes = ByteBuffer.allocate((int) (to - from));
        try {
            reader.read(record, from, to, bytes::put);
        } catch (IOException e) {
            throw ShardproofException.io("read " + description(), e);
        }
        return bytes.array();
    }
}
