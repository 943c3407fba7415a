package org.shardproof.client.files;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.files.local.OpenFile;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.core.tree.RemotePath;

/** An open file as an object to upload. {@code whole} has its bytes if it is small, since only then may its size be untrue. */
record FileSource(OpenFile in, byte @Nullable [] whole) implements ObjectSource {
    /** The kernel's own files claim to have nothing, or one page. */
    private static final int DOUBTFUL_BYTES = 4096;

    private static final int MOST_UNSTATED_BYTES = 16 << 20;

    static FileSource of(OpenFile in) throws IOException {
        if (in.file().size() > DOUBTFUL_BYTES) {
            return new FileSource(in, null);
        }
        byte[] whole = in.readNBytes(MOST_UNSTATED_BYTES + 1);
        if (whole.length > MOST_UNSTATED_BYTES) {
            throw LeftOutException.failed(
                    "it claims to be empty, and has more than 16 MiB; put it from standard input");
        }
        return new FileSource(in, whole);
    }

    @Override
    public RemotePath remote() {
        return in.file().remote();
    }

    @Override
    public long size() {
        return whole == null ? in.file().size() : whole.length;
    }

    @Override
    public Instant modified() {
        return in.file().modified();
    }

    @Override
    public InputStream open() {
        return whole == null ? in.rewind() : new ByteArrayInputStream(whole);
    }

    @Override
    public String description() {
        return LocalPaths.text(in.file().local());
    }
}
