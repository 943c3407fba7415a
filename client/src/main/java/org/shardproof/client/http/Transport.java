package org.shardproof.client.http;

import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries one HTTP exchange. Failing to do so throws {@code UNAVAILABLE} or {@code TIMED_OUT}. */
public interface Transport {
    /**
     * One request, with the limits on its reply.
     *
     * @param body in parts, so that file data need not be copied
     * @param timeout for the whole exchange
     * @param bodyFile if not null, the body is all of this file
     * @param replyTail a transport may receive the last bytes of a successful reply into it, if they fill it
     * @param addresses the only ones to connect to, in order; if empty, the host's name is looked up
     */
    record Exchange(
            String method,
            URI uri,
            Map<String, String> headers,
            List<byte[]> body,
            Duration timeout,
            int replyLimit,
            @Nullable Path bodyFile,
            byte[] replyTail,
            List<InetAddress> addresses) {

        public Exchange(
                String method,
                URI uri,
                Map<String, String> headers,
                List<byte[]> body,
                Duration timeout,
                int replyLimit) {
            this(method, uri, headers, body, timeout, replyLimit, null, new byte[0], List.of());
        }

        /** The bytes of its address, its headers and its {@code body}. */
        public long size() {
            return uri.toString().length()
                    + headers.entrySet().stream()
                            .mapToLong(header -> (header.getKey() + ": " + header.getValue() + "\r\n").length())
                            .sum()
                    + body.stream().mapToLong(part -> part.length).sum();
        }

        Exchange within(Duration time) {
            return new Exchange(method, uri, headers, body, time, replyLimit, bodyFile, replyTail, addresses);
        }

        Exchange withBody(Path file) {
            return new Exchange(method, uri, headers, List.of(), timeout, replyLimit, file, replyTail, addresses);
        }

        public Exchange withUri(URI other) {
            return new Exchange(method, other, headers, body, timeout, replyLimit, bodyFile, replyTail, List.of());
        }

        public Exchange withHeader(String name, String value) {
            Map<String, String> more = new LinkedHashMap<>(headers);
            more.put(name, value);
            return new Exchange(method, uri, more, body, timeout, replyLimit, bodyFile, replyTail, addresses);
        }

        Exchange withAddresses(List<InetAddress> checked) {
            return new Exchange(method, uri, headers, body, timeout, replyLimit, bodyFile, replyTail, checked);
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
