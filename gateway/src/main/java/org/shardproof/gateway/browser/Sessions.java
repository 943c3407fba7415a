package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpCookie;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.hash.Hashes;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.keys.AccessKeys;

/**
 * Who is logged in. A request needs both halves of a session. The cookie is not enough, since browsers send it to every port of the
 * host, such as the console's, and with other sites' requests. The token is not enough, since a download has it in its address.
 */
final class Sessions {
    static final String TOKEN = "X-Shardproof-Token";

    private static final Duration IDLE = Duration.ofHours(12);
    private static final int MOST = 10_000;
    private static final int LOGIN_BYTES = 4096;

    record Login(String accessKey, String secretKey) {}

    private record Session(String accessKey, String token) {}

    private final AccessKeys keys;
    private final Cache<String, Session> byCookie;

    Sessions(AccessKeys keys, Clock clock) {
        this.keys = keys;
        this.byCookie = Caffeine.newBuilder()
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .expireAfterAccess(IDLE)
                .maximumSize(MOST)
                .build();
    }

    /** Returns the token. */
    String logIn(Exchange exchange) throws IOException {
        Login login = exchange.json(Login.class, LOGIN_BYTES);
        AccessKey key = keys.find(login.accessKey().strip())
                .filter(found -> found.hasSecret(login.secretKey().strip()))
                .orElseThrow(
                        () -> new Refusal(HttpStatus.FORBIDDEN_403, "that access key and secret key do not match"));
        String cookie = Hashes.hex(Bytes.randomKey().array());
        String token = Hashes.hex(Bytes.randomKey().array());
        byCookie.put(cookie, new Session(key.accessKey(), token));
        Response.addCookie(
                exchange.response(),
                HttpCookie.build(cookieName(exchange), cookie)
                        .path("/api/")
                        .httpOnly(true)
                        .secure(exchange.request().isSecure())
                        .sameSite(HttpCookie.SameSite.STRICT)
                        .build());
        return token;
    }

    void logOut(Exchange exchange) {
        cookies(exchange).forEach(byCookie::invalidate);
    }

    /** The key is looked up each time, so a revoked one ends its sessions at once. */
    AccessKey require(Exchange exchange, String token) {
        return cookies(exchange)
                .flatMap(cookie -> Stream.ofNullable(byCookie.getIfPresent(cookie)))
                .filter(session -> MessageDigest.isEqual(
                        token.getBytes(UTF_8), session.token().getBytes(UTF_8)))
                .findFirst()
                .flatMap(session -> keys.find(session.accessKey()))
                .orElseThrow(Sessions::notLoggedIn);
    }

    /** For a transfer in progress, which outlasts its login but not its key. */
    void requireInForce(AccessKey key) {
        if (keys.find(key.accessKey()).isEmpty()) {
            throw notLoggedIn();
        }
    }

    private static Refusal notLoggedIn() {
        return new Refusal(HttpStatus.UNAUTHORIZED_401, "you are not logged in");
    }

    private static Stream<String> cookies(Exchange exchange) {
        return Request.getCookies(exchange.request()).stream()
                .filter(cookie -> cookie.getName().equals(cookieName(exchange)))
                .map(HttpCookie::getValue);
    }

    /** Two gateways on one host would otherwise replace each other's. */
    private static String cookieName(Exchange exchange) {
        return "shardproof-files-" + Request.getServerPort(exchange.request());
    }
}
