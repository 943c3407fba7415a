package org.shardproof.client.http;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries one HTTP exchange. Failing to do so throws {@code UNAVAILABLE} or {@code TIMED_OUT}. */
public interface Transport {
    /**
     * The body is given in parts so that file data need not be copied, or else is all of {@code bodyFile}. The timeout
     * covers the whole exchange. A transport may receive the last bytes of a successful reply into {@code replyTail}, all of it.
     */
    record Exchange(
            String method,
            URI uri,
            Map<String, String> headers,
            List<byte[]> body,
            Duration timeout,
            int replyLimit,
            @Nullable Path bodyFile,
            byte[] replyTail) {

        public Exchange(
                String method,
                URI uri,
                Map<String, String> headers,
                List<byte[]> body,
                Duration timeout,
                int replyLimit) {
            this(method, uri, headers, body, timeout, replyLimit, null, new byte[0]);
        }

        Exchange within(Duration time) {
            return new Exchange(method, uri, headers, body, time, replyLimit, bodyFile, replyTail);
        }

        Exchange withBody(Path file) {
            return new Exchange(method, uri, headers, List.of(), timeout, replyLimit, file, replyTail);
        }
    }

    /** {@code tail} follows {@code body}. It is the exchange's {@code replyTail}, or empty. */
    record Reply(int status, byte[] body, byte[] tail) {
        public Reply(int status, byte[] body) {
            this(status, body, new byte[0]);
        }
    }

    Reply send(Exchange exchange);
}
