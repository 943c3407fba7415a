package org.shardproof.client.volume.live;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.shardproof.client.volume.content.Concatenation;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.Limits;

/** The file data that an edit brings. It is held until its commit, so that a write can be made again. */
public interface Source {
    Source NONE = of(new byte[0]);

    /** Where it is stored. */
    interface Writer extends NodeStore {
        Content.Chunks store(InputStream bytes) throws IOException;
    }

    /** How much memory it holds. */
    int bytes();

    Content.Chunks storeIn(Writer writer);

    /** The same for the chunks of one file. */
    default Bytes file() {
        return Bytes.EMPTY;
    }

    static Source of(byte[] data) {
        return of(Bytes.EMPTY, data, data.length);
    }

    /** Keeps a copy of the first bytes, in slices. In a small heap, G1 would take two MiB for each array of one. */
    static Source of(Bytes file, byte[] data, int length) {
        List<byte[]> slices = new ArrayList<>();
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            slices.add(Arrays.copyOfRange(data, at, Math.min(length, at + Limits.BLOCK_BYTES)));
        }
        return new Source() {
            @Override
            public int bytes() {
                return length;
            }

            @Override
            public Bytes file() {
                return file;
            }

            @Override
            public Content.Chunks storeIn(Writer writer) {
                try {
                    return writer.store(new SequenceInputStream(Collections.enumeration(
                            slices.stream().map(ByteArrayInputStream::new).toList())));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        };
    }

    /** Stored files one after another. The edit must check that the volume still has them, or a prune could take their chunks. */
    static Source joining(List<Content.Chunks> parts, Bytes sha256) {
        return new Source() {
            @Override
            public int bytes() {
                return 0;
            }

            @Override
            public Content.Chunks storeIn(Writer writer) {
                return Concatenation.of(writer, Concatenation.EMPTY, parts, sha256);
            }
        };
    }
}
