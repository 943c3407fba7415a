package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;

/** A peer that misbehaves, played by a server on loopback. */
class NodeEndpointTest {
    private final NodeEndpoint.Caller caller =
            new NodeEndpoint.Caller(Wallet.generate(new Random(1)), new HttpTransport(), Clock.systemUTC());
    private HttpServer server;
    private NodeEndpoint endpoint;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.start();
        endpoint = new NodeEndpoint(
                "blobber-9",
                new NodeId("id"),
                "http://127.0.0.1:" + server.getAddress().getPort(),
                caller);
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private static HttpHandler reply(int status, String body) {
        return exchange -> {
            exchange.getResponseHeaders().add("Location", "/elsewhere");
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
            exchange.close();
        };
    }

    private void assertFails(Request request, ErrorCode code, String message) {
        assertThatThrownBy(() -> endpoint.call(request, ErrorBody.class))
                .hasMessageStartingWith("blobber-9: " + message)
                .isInstanceOfSatisfying(
                        ShardproofException.class, e -> assertThat(e.code()).isEqualTo(code));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            400 | {"code":"not_found","error":"not_found: gone"} | NOT_FOUND    | gone
            400 | {"error":"conflict: late"}                     | CONFLICT     | late
            400 | duplicate_file: there                          | DUPLICATE_FILE | there
            404 | <html>                                         | UNAVAILABLE  | not serving (HTTP 404)
            302 | moved                                          | UNAVAILABLE  | not serving (HTTP 302)
            200 | <html>                                         | CORRUPT_DATA | invalid JSON
            """)
    void everyShapeOfErrorNamesTheNode(int status, String body, ErrorCode code, String message) {
        server.createContext("/", reply(status, body));

        assertFails(new Request("GET", "/"), code, message);
    }

    @Test
    void aReplyIsBoundedInSizeAndTime() {
        server.createContext("/long", reply(200, " ".repeat(100_000)));
        server.createContext("/stalls", exchange -> exchange.sendResponseHeaders(200, 10));

        assertFails(new Request("GET", "/long").replyLimit(1000), ErrorCode.LIMIT_EXCEEDED, "the reply is longer");
        assertFails(new Request("GET", "/stalls").timeout(Duration.ofMillis(300)), ErrorCode.TIMED_OUT, "no answer");
    }

    @ParameterizedTest
    @CsvSource({
        "'HTTP/1.1 200 OK|Content-Length: 9999999||', 1, TIMED_OUT, no answer",
        "'HTTP/1.1 400 No|Connection: close||', 1, TIMED_OUT, no answer",
        "'HTTP/1.1 200 OK|X-Slow: ', 1, TIMED_OUT, no answer",
        "'HTTP/1.1 400 No|Connection: close||', 65536, LIMIT_EXCEEDED, the reply is longer"
    })
    void anEndlessReplyIsGivenUpAndItsConnectionClosed(String start, int bytesAtOnce, ErrorCode code, String message)
            throws Exception {
        try (ServerSocket endless = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            CompletableFuture<Void> serving = CompletableFuture.runAsync(() -> {
                try (Socket client = endless.accept()) {
                    client.getOutputStream().write(start.replace("|", "\r\n").getBytes(UTF_8));
                    while (true) {
                        client.getOutputStream().write("x".repeat(bytesAtOnce).getBytes(UTF_8));
                        Parallel.pause(Duration.ofMillis(5));
                    }
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            NodeEndpoint trickler = new NodeEndpoint(
                    "blobber-9", new NodeId("id"), "http://127.0.0.1:" + endless.getLocalPort(), caller);
            Request request = new Request("POST", "/")
                    .replyLimit(100_000)
                    .timeout(Duration.ofMillis(code == ErrorCode.TIMED_OUT ? 500 : 30_000));

            assertThatThrownBy(() -> trickler.sendOnce(request))
                    .hasMessageStartingWith("blobber-9: " + message)
                    .isInstanceOfSatisfying(
                            ShardproofException.class, e -> assertThat(e.code()).isEqualTo(code));
            assertThatThrownBy(() -> serving.get(10, TimeUnit.SECONDS)).hasCauseInstanceOf(UncheckedIOException.class);
        }
    }

    @Test
    void aReplysHeadIsBoundedToo() {
        server.createContext("/", exchange -> {
            exchange.getResponseHeaders().add("X-Long", "x".repeat(400_000));
            reply(200, "{}").handle(exchange);
        });

        assertFails(new Request("POST", "/"), ErrorCode.UNAVAILABLE, "the connection to");
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void noRedirectIsFollowed(int status) {
        server.createContext("/", reply(status, "moved"));
        server.createContext("/elsewhere", reply(200, "{}"));

        assertFails(new Request("GET", "/"), ErrorCode.UNAVAILABLE, "not serving (HTTP " + status);
    }

    @Test
    void aBusyNodeIsAskedAgainWithANewSignature() {
        Set<String> nonces = ConcurrentHashMap.newKeySet();
        server.createContext("/", exchange -> {
            nonces.add(exchange.getRequestHeaders().getFirst(Headers.NONCE));
            (nonces.size() < 3 ? reply(429, "too_many_requests: wait") : reply(200, "done")).handle(exchange);
        });

        assertThat(endpoint.sendSigned(new Request("GET", "/"))).asString().isEqualTo("done");
    }

    @Test
    void aNodeThatStaysBusyHasNotAnswered() {
        List<Duration> timeouts = new ArrayList<>();
        Transport busy = exchange -> {
            timeouts.add(exchange.timeout());
            return new Transport.Reply(429, "too_many_requests: wait".getBytes(UTF_8));
        };
        Clock stopped = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
        endpoint = new NodeEndpoint(
                "blobber-9",
                new NodeId("id"),
                "http://127.0.0.1",
                new NodeEndpoint.Caller(caller.wallet(), busy, stopped));

        assertFails(new Request("GET", "/").timeout(Duration.ofMillis(400)), ErrorCode.UNAVAILABLE, "wait");
        assertThat(timeouts).map(Duration::toMillis).containsExactly(400L, 350L, 250L);
    }
}
