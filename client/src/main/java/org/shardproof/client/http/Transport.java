package org.shardproof.client.http;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Carries one HTTP exchange. Failing to do so throws {@code UNAVAILABLE} or {@code TIMED_OUT}. */
public interface Transport {
    /** The body is given in parts so that file data need not be copied. The timeout covers the whole exchange. */
    record Exchange(
            String method, URI uri, Map<String, String> headers, List<byte[]> body, Duration timeout, int replyLimit) {}

    record Reply(int status, byte[] body) {}

    Reply send(Exchange exchange);
}
