package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.function.Supplier;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;

/** One node, as somebody who calls it sees it. Every error names the node. */
public final class Peer {
    private final String name;
    private final String id;
    private final String url;
    private final Caller caller;

    /** Who is calling, and by what means. */
    public record Caller(Wallet wallet, Transport transport, Clock clock) {}

    public Peer(String name, String id, String url, Caller caller) {
        this.name = name;
        this.id = id;
        this.url = url;
        this.caller = caller;
    }

    /** Calls a route that is open to all. */
    public <T> T call(Request request, Class<T> replyType) {
        return read(send(() -> request.to(url, Map.of())), replyType);
    }

    /** Calls a route that is open to all, with a body that is streamed from a file. */
    public <T> T call(Request request, Path body, Class<T> replyType) {
        return read(send(() -> request.to(url, Map.of()).withBody(body)), replyType);
    }

    /** For a caller that keeps its own time, and tries again by itself. */
    public byte[] sendOnce(Request request) {
        return body(() -> caller.transport().send(request.to(url, Map.of())));
    }

    public <T> T callSigned(Request request, Class<T> replyType) {
        return read(sendSigned(request), replyType);
    }

    public byte[] sendSigned(Request request) {
        return send(() -> request.to(
                url,
                request.signatureHeaders(caller.wallet(), id, caller.clock().millis())));
    }

    private byte[] send(Supplier<Transport.Exchange> exchange) {
        return body(() -> sendTwice(exchange));
    }

    private byte[] body(Supplier<Transport.Reply> sending) {
        Transport.Reply reply;
        try {
            reply = sending.get();
        } catch (ShardproofException e) {
            throw named(e);
        }
        if (reply.status() != 200) {
            throw refusal(reply);
        }
        return reply.body();
    }

    /** A kept-alive connection may close just as it is reused. Every route can safely be called again. */
    private Transport.Reply sendTwice(Supplier<Transport.Exchange> exchange) {
        try {
            return caller.transport().send(exchange.get());
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.UNAVAILABLE || Thread.currentThread().isInterrupted()) {
                throw e;
            }
            return caller.transport().send(exchange.get());
        }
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

    private <T> T read(byte[] body, Class<T> replyType) {
        try {
            return Json.parse(body, replyType);
        } catch (ShardproofException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, name + ": " + e.getMessage(), e);
        }
    }

    private ShardproofException named(ShardproofException failure) {
        return new ShardproofException(failure.code(), name + ": " + failure.getMessage(), failure);
    }
}
