package org.shardproof.web.admission;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** A reply that is written in slices, so that it shows how fast its client reads. */
final class TimedResponse extends HttpServletResponseWrapper {
    private static final int SLICE_BYTES = 32 << 10;

    private interface Writing {
        void to(ServletOutputStream out) throws IOException;
    }

    private final ActiveRequest active;
    private final Body body = new Body();
    private @Nullable PrintWriter writer;
    private boolean broken;

    TimedResponse(HttpServletResponse response, ActiveRequest active) {
        super(response);
        this.active = active;
    }

    @Override
    public ServletOutputStream getOutputStream() {
        return body;
    }

    @Override
    public PrintWriter getWriter() {
        if (writer == null) {
            setCharacterEncoding(StandardCharsets.UTF_8.name());
            writer = new PrintWriter(new OutputStreamWriter(body, StandardCharsets.UTF_8));
        }
        return writer;
    }

    @Override
    public void flushBuffer() {
        body.flush();
    }

    /** Sends what is left, which the container would otherwise do without timing it. */
    void finish() {
        if (writer != null) {
            writer.close();
        }
        body.close();
    }

    /** A client that has gone is no fault of ours, and Jersey would log a stack trace for each. */
    private void send(int bytes, Writing writing) {
        if (broken) {
            return;
        }
        try {
            active.await(() -> {
                writing.to(getResponse().getOutputStream());
                return bytes;
            });
        } catch (IOException e) {
            broken = true;
        }
    }

    private final class Body extends ServletOutputStream {
        @Override
        public void write(int value) {
            send(1, out -> out.write(value));
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            for (int done = 0; done < length; done += SLICE_BYTES) {
                int from = offset + done;
                int count = Math.min(SLICE_BYTES, length - done);
                send(count, out -> out.write(bytes, from, count));
            }
        }

        @Override
        public void flush() {
            send(0, ServletOutputStream::flush);
        }

        @Override
        public void close() {
            send(0, ServletOutputStream::close);
        }

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void setWriteListener(WriteListener listener) {
            throw new IllegalStateException("no route is asynchronous");
        }
    }
}
