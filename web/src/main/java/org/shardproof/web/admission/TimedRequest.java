package org.shardproof.web.admission;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.web.request.RequestBody;

/** A request whose body ends at its limit, or when its client is too slow. */
final class TimedRequest extends HttpServletRequestWrapper {
    private static final Duration LONGEST_LAG = Duration.ofMinutes(1);

    private final HttpServletResponse response;
    private final ActiveRequest active;
    private final long limit;
    private final Body body = new Body();

    TimedRequest(HttpServletRequest request, HttpServletResponse response, ActiveRequest active, long limit) {
        super(request);
        this.response = response;
        this.active = active;
        this.limit = limit;
    }

    @Override
    public ServletInputStream getInputStream() {
        return body;
    }

    private ServletInputStream source() throws IOException {
        return getRequest().getInputStream();
    }

    private final class Body extends ServletInputStream {
        private long received;
        private boolean finished;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            RequestBody.checkLength(received, limit);
            checkSpeed();
            int count;
            try {
                count = active.await(() -> source().read(into, offset, length));
            } catch (IOException e) {
                checkSpeed();
                throw e;
            }
            finished = count < 0;
            received += Math.max(0, count);
            RequestBody.checkLength(received, limit);
            return count;
        }

        private void checkSpeed() {
            if (active.isCutOff() || active.hasFallenBehindBy(LONGEST_LAG)) {
                response.setHeader("Connection", "close");
                throw new ShardproofException(
                        ErrorCode.TOO_MANY_REQUESTS,
                        "the request was cut off as the slowest; send at least "
                                + (ActiveRequest.MIN_BYTES_PER_SECOND >> 10) + " KiB a second");
            }
        }

        @Override
        public boolean isFinished() {
            return finished;
        }

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void setReadListener(ReadListener listener) {
            throw new IllegalStateException("no route is asynchronous");
        }
    }
}
