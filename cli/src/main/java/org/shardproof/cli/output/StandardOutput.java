package org.shardproof.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;

/** Standard output that reports write errors, except when a reader such as {@code head} has closed the pipe. */
public final class StandardOutput extends PrintWriter {
    private final Pipe pipe;

    public StandardOutput(OutputStream stream) {
        this(new Pipe(stream));
    }

    private StandardOutput(Pipe pipe) {
        super(pipe, true, UTF_8);
        this.pipe = pipe;
    }

    void writeBytes(byte[] bytes) {
        flush();
        try {
            pipe.write(bytes, 0, bytes.length);
        } catch (IOException e) {
            setError();
        }
    }

    boolean hasLostReader() {
        return pipe.broken;
    }

    private static final class Pipe extends FilterOutputStream {
        private volatile boolean broken;

        Pipe(OutputStream stream) {
            super(stream);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            try {
                if (!broken) {
                    out.write(bytes, offset, length);
                }
            } catch (IOException e) {
                if (!BrokenPipe.is(e)) {
                    throw e;
                }
                broken = true;
            }
        }
    }
}
