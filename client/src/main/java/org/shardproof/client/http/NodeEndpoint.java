package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;

/** One node's address, to which requests are signed and sent. Every error names the node. */
public final class NodeEndpoint {
    private static final int BUSY = 429;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(1);

    private final String name;
    private final NodeId id;
    private final String url;
    private final Caller caller;

    /** Who is calling, and by what means. */
    public record Caller(Wallet wallet, Transport transport, Clock clock) {}

    public NodeEndpoint(String name, NodeId id, String url, Caller caller) {
        this.name = name;
        this.id = id;
        this.url = url;
        this.caller = caller;
    }

    public boolean usesTls() {
        return url.startsWith("https:");
    }

    /** The same, with requests that are dated by another clock. */
    public NodeEndpoint withClock(Clock clock) {
        return new NodeEndpoint(name, id, url, new Caller(caller.wallet(), caller.transport(), clock));
    }

    /** Calls a route that is open to all. */
    public <T> T call(Request request, Class<T> replyType) {
        return read(send(() -> request.to(url, Map.of())), request, replyType);
    }

    /** Calls a route that is open to all, with a body that is streamed from a file. */
    public <T> T call(Request request, Path body, Class<T> replyType) {
        return read(send(() -> request.to(url, Map.of()).withBody(body)), request, replyType);
    }

    /** For a caller that keeps its own time, and tries again by itself. */
    public byte[] sendOnce(Request request) {
        return successful(() -> sendWithRetries(() -> request.to(url, Map.of()), false))
                .body();
    }

    public <T> T callSigned(Request request, Class<T> replyType) {
        return read(sendSigned(request), request, replyType);
    }

    /** For a reply that is not JSON. The parser gets its body and its tail. */
    public <T> T parseSigned(Request request, BiFunction<byte[], byte[], T> parser) {
        Transport.Reply reply = successful(() -> sendWithRetries(() -> signed(request), true));
        return read(reply.body(), body -> parser.apply(body, reply.tail()));
    }

    public byte[] sendSigned(Request request) {
        return send(() -> signed(request));
    }

    private Transport.Exchange signed(Request request) {
        return request.to(
                url,
                request.signatureHeaders(caller.wallet(), id, caller.clock().millis()));
    }

    private byte[] send(Supplier<Transport.Exchange> exchange) {
        return successful(() -> sendWithRetries(exchange, true)).body();
    }

    private Transport.Reply successful(Supplier<Transport.Reply> sending) {
        Transport.Reply reply;
        try {
            reply = sending.get();
        } catch (ShardproofException e) {
            throw named(e);
        }
        if (reply.status() == BUSY) {
            // Callers take most other codes for an answer, which in an audit would be a wrong one.
            throw new ShardproofException(ErrorCode.UNAVAILABLE, refusal(reply).getMessage());
        } else if (reply.status() != 200) {
            throw refusal(reply);
        }
        return reply;
    }

    /**
     * Asks a busy node again, within the exchange's one timeout. A kept-alive connection may close just as it is reused,
     * so with {@code reconnect} one that fails is tried once more. Every route can safely be called again.
     */
    private Transport.Reply sendWithRetries(Supplier<Transport.Exchange> exchange, boolean reconnect) {
        long start = caller.clock().millis();
        boolean mayReconnect = reconnect;
        Duration paused = Duration.ZERO;
        Transport.Exchange next = exchange.get();
        Duration timeout = next.timeout();
        while (true) {
            try {
                Transport.Reply reply = caller.transport().send(next);
                Duration pause = Collections.min(List.of(FIRST_PAUSE.plus(paused), LONGEST_PAUSE));
                if (reply.status() != BUSY
                        || spent(start, paused).plus(pause.multipliedBy(2)).compareTo(timeout) > 0) {
                    return reply;
                }
                Parallel.pause(pause);
                paused = paused.plus(pause);
            } catch (ShardproofException e) {
                if (!mayReconnect
                        || e.code() != ErrorCode.UNAVAILABLE
                        || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
                mayReconnect = false;
            }
            next = exchange.get().within(Collections.max(List.of(timeout.minus(spent(start, paused)), FIRST_PAUSE)));
        }
    }

    /** The pauses count even if the clock is set back. */
    private Duration spent(long start, Duration paused) {
        return Collections.max(List.of(Duration.ofMillis(caller.clock().millis() - start), paused));
    }

    private ShardproofException refusal(Transport.Reply reply) {
        String text = new String(reply.body(), UTF_8);
        if (text.matches("(?s)[a-z_]+: .*")) {
            return new ErrorBody("", text).toException(name);
        }
        try {
            return Json.parse(text, ErrorBody.class).toException(name);
        } catch (ShardproofException e) {
            // Not one of ours: the server is there, but the node is not.
            return new ShardproofException(
                    ErrorCode.UNAVAILABLE, name + ": not serving (HTTP " + reply.status() + ")", e);
        }
    }

    private <T> T read(byte[] body, Request request, Class<T> replyType) {
        return read(
                body,
                json -> request.expectsLargeReply() ? Json.parseLarge(json, replyType) : Json.parse(json, replyType));
    }

    private <T> T read(byte[] body, Function<byte[], T> parser) {
        try {
            return parser.apply(body);
        } catch (ShardproofException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, name + ": " + e.getMessage(), e);
        }
    }

    private ShardproofException named(ShardproofException failure) {
        return new ShardproofException(failure.code(), name + ": " + failure.getMessage(), failure);
    }
}
