package org.shardproof.core.io;

import java.io.IOException;

/** Takes the next bytes of a stream. It must copy what it keeps, because the caller uses the array again. */
public interface ByteSink {
    void accept(byte[] bytes, int offset, int length) throws IOException;
}
