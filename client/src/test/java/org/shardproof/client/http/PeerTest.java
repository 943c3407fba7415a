package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;

/** A peer that misbehaves, played by a server on loopback. */
class PeerTest {
    private HttpServer server;
    private Peer peer;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.start();
        Peer.Caller caller = new Peer.Caller(Wallet.generate(new Random(1)), new HttpTransport(), Clock.systemUTC());
        peer = new Peer(
                "blobber-9", "id", "http://127.0.0.1:" + server.getAddress().getPort(), caller);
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
        assertThatThrownBy(() -> peer.call(request, ErrorBody.class))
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
    void everyShapeOfErrorNamesThePeer(int status, String body, ErrorCode code, String message) {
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
}
