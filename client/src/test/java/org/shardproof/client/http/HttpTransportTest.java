package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.hc.core5.io.Closer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The test plays the server, byte by byte, on loopback. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HttpTransportTest {
    private static final String OK = "HTTP/1.1 200 OK|Content-Length: 2||ok";

    private final Transport transport = new HttpTransport();
    private final Parallel parallel = new Parallel();
    private ServerSocket server;

    @BeforeEach
    void listen() throws IOException {
        server = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
        server.setSoTimeout(10_000);
    }

    @AfterEach
    void stop() throws IOException {
        parallel.close();
        server.close();
    }

    @Test
    void aConnectionIsUsedAgainUntilTheServerHasClosedIt() throws IOException {
        Future<Transport.Reply> reply = start(get());
        try (Socket first = server.accept()) {
            answer(first, OK);
            Parallel.await(reply);
            reply = start(get());
            answer(first, OK);
            assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
        }

        reply = start(get());
        try (Socket second = server.accept()) {
            answer(second, OK);
            assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
        }
    }

    @Test
    void aPortThatCannotExistIsAnErrorWithACode() {
        assertFails(
                parallel.start(() -> transport.send(new Request("GET", "/").to("http://127.0.0.1:65536", Map.of()))),
                ErrorCode.UNAVAILABLE,
                "127.0.0.1:65536");
    }

    @Test
    void aLateReplyIsNotTakenForTheNextOne() throws IOException {
        Future<Transport.Reply> reply = start(get().timeout(Duration.ofSeconds(1)));
        try (Socket slow = server.accept()) {
            assertFails(reply, ErrorCode.TIMED_OUT, "no answer");
            reply = start(get());
            slow.getOutputStream().write("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nlate".getBytes(UTF_8));
            try (Socket second = server.accept()) {
                answer(second, OK);
                assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 100 Continue||" + OK,
                "HTTP/1.1 200 OK|Transfer-Encoding: chunked||1|o|1|k|0||",
                "HTTP/1.0 200 OK||ok"
            })
    void aReplyOfJustTheLimitIsReadInEachFraming(String sent) throws IOException {
        Future<Transport.Reply> reply = start(get().replyLimit(2));
        try (Socket client = server.accept()) {
            answer(client, sent);
        }
        assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "hello|",
                "HTTP/1.1 7 Odd||",
                "HTTP/1.1 200 OK|Content-Length: 3||ok",
                "HTTP/1.1 200 OK|Content-Length: -3||ok",
                "HTTP/1.1 200 OK|Transfer-Encoding: chunked||2|ok|",
                "HTTP/1.1 200 OK|Transfer-Encoding: chunked||-2|ok|0||"
            })
    void aReplyThatIsCutShortOrMalformedIsNoAnswer(String sent) throws IOException {
        Future<Transport.Reply> reply = start(get());
        try (Socket client = server.accept()) {
            answer(client, sent);
        }
        assertFails(reply, ErrorCode.UNAVAILABLE, "broke");
    }

    @ParameterizedTest
    @CsvSource({
        "HTTP/1.1 200 OK|Content-Length: 5||hello, he, llo",
        "HTTP/1.1 200 OK|Content-Length: 3||abc, '', abc",
        "HTTP/1.1 200 OK|Content-Length: 2||ok, ok, ''",
        "HTTP/1.1 400 No|Content-Length: 5||hello, hello, ''",
        "HTTP/1.0 200 OK||hello, hello, ''"
    })
    void aReplysTailGoesIntoTheBufferGivenOnlyIfItFillsIt(String sent, String body, String tail) throws IOException {
        byte[] buffer = new byte[3];
        Future<Transport.Reply> reply = start(get().replyTail(buffer));
        try (Socket client = server.accept()) {
            answer(client, sent);
        }

        assertThat(Parallel.await(reply).body()).asString().isEqualTo(body);
        assertThat(Parallel.await(reply).tail()).asString().isEqualTo(tail);
        assertThat(Parallel.await(reply).tail() == buffer).isEqualTo(!tail.isEmpty());
    }

    @ParameterizedTest
    @CsvSource({"5, hell, UNAVAILABLE, broke", "6, hello!, LIMIT_EXCEEDED, longer than 5"})
    void aBufferForTheTailLetsNoShortOrLongReplyThrough(int length, String body, ErrorCode code, String message)
            throws IOException {
        Future<Transport.Reply> reply = start(get().replyLimit(5).replyTail(new byte[3]));
        try (Socket client = server.accept()) {
            answer(client, "HTTP/1.1 200 OK|Content-Length: " + length + "||" + body);
        }

        assertFails(reply, code, message);
    }

    @Test
    void aRefusalIsHeardThoughTheServerClosesInTheMiddleOfTheBody() throws IOException {
        Future<Transport.Reply> reply = start(upload());
        try (Socket client = server.accept()) {
            client.setTcpNoDelay(true);
            answer(client, "HTTP/1.1 400 No|Content-Length: 3||why");
        }
        assertThat(Parallel.await(reply).body()).asString().isEqualTo("why");
    }

    @Test
    void theTimeoutCoversABodyThatNobodyReads() {
        assertFails(start(upload().timeout(Duration.ofMillis(300))), ErrorCode.TIMED_OUT, "no answer");
    }

    @Test
    void anInterruptEndsTheWait() throws IOException {
        Future<Transport.Reply> reply = start(get().timeout(Duration.ofHours(1)));
        try (Socket client = server.accept()) {
            answer(client, "");
            parallel.close();
            assertFails(reply, ErrorCode.UNAVAILABLE, "interrupted");
        }
    }

    @Test
    void aHeadersValueStaysOneHeader() throws IOException {
        start(get().header("X-Name", "a\r\nX-Other: b"));
        try (Socket client = server.accept()) {
            assertThat(answer(client, OK).lines())
                    .contains("Host: 127.0.0.1:" + server.getLocalPort())
                    .noneMatch(line -> line.startsWith("X-Other"));
        }
    }

    @Test
    void aNamesCheckedAddressesAreTriedInOrder() throws IOException {
        try (Socket notListening = new Socket()) {
            notListening.bind(new InetSocketAddress("127.0.0.2", server.getLocalPort()));
            List<InetAddress> addresses = List.of(notListening.getLocalAddress(), server.getInetAddress());
            // Only this resolver knows the names.
            Transport checking =
                    new AddressCheckingTransport(transport, List.of("http://ledger.invalid"), true, name -> addresses);

            Future<Transport.Reply> reply = parallel.start(
                    () -> checking.send(get().to("http://node.invalid:" + server.getLocalPort(), Map.of())));

            try (Socket client = server.accept()) {
                assertThat(answer(client, OK).lines()).contains("Host: node.invalid:" + server.getLocalPort());
                assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
            }
        }
    }

    @Test
    void noFurtherAddressIsTriedAfterTheDeadline() throws IOException {
        Transport.Exchange handshake = get().timeout(Duration.ofSeconds(2))
                .to("https://127.0.0.1:" + server.getLocalPort(), Map.of())
                .withAddresses(List.of(server.getInetAddress(), server.getInetAddress()));

        assertFails(parallel.start(() -> transport.send(handshake)), ErrorCode.TIMED_OUT, "no answer");

        server.accept().close();
        server.setSoTimeout(100);
        assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aRequestIsSentOnceAndCarriesNoCookieOrOfferOfCompression() throws IOException {
        Future<Transport.Reply> reply = start(get().replyTail(new byte[1]));
        try (Socket client = server.accept()) {
            answer(client, "HTTP/1.1 200 OK|Set-Cookie: a=b|Content-Encoding: gzip|Content-Length: 2||ok");
            assertThat(Parallel.await(reply).tail()).asString().isEqualTo("k");
            reply = start(get());
            assertThat(answer(client, "")).doesNotContain("Cookie", "Accept-Encoding", "Upgrade");
        }

        assertFails(reply, ErrorCode.UNAVAILABLE, "broke");
    }

    @Test
    void requestsThatHangHoldUpNoOther() throws IOException {
        List<Socket> hanging = new ArrayList<>();
        try {
            for (int i = 0; i < 30; i++) {
                start(get());
                hanging.add(server.accept());
            }
            Future<Transport.Reply> reply = start(get());
            try (Socket client = server.accept()) {
                answer(client, OK);
                assertThat(Parallel.await(reply).body()).asString().isEqualTo("ok");
            }
        } finally {
            hanging.forEach(Closer::closeQuietly);
        }
    }

    @Test
    void aLoginInTheUrlIsNotSent() throws IOException {
        Future<Transport.Reply> reply = parallel.start(
                () -> transport.send(get().to("http://me:hidden@127.0.0.1:" + server.getLocalPort(), Map.of())));
        try (Socket client = server.accept()) {
            assertThat(answer(client, OK)).doesNotContain("hidden", "Authorization");
            assertThat(Parallel.await(reply).status()).isEqualTo(200);
        }
    }

    private static Request get() {
        return new Request("GET", "/");
    }

    /** More than the sockets' buffers hold. */
    private static Request upload() {
        return new Request("POST", "/").json(new byte[32 << 20]);
    }

    private Future<Transport.Reply> start(Request request) {
        return parallel.start(() -> transport.send(request.to("http://127.0.0.1:" + server.getLocalPort(), Map.of())));
    }

    /** Returns the request's head. */
    private static String answer(Socket client, String reply) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = client.getInputStream().read();
            assertThat(next).isNotNegative();
            head.append((char) next);
        }
        client.getOutputStream().write(reply.replace("|", "\r\n").getBytes(UTF_8));
        return head.toString();
    }

    private static void assertFails(Future<Transport.Reply> reply, ErrorCode code, String message) {
        assertThatThrownBy(() -> Parallel.await(reply))
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        ShardproofException.class, e -> assertThat(e.code()).isEqualTo(code));
    }
}
